"""samples/sensor_node as its README describes it: rates, settings and backfill."""

import re
from collections import Counter
from pathlib import Path

from node import blank_eeprom, eeprom_node_command, running
from readings import export_on_host, read_on_node, unpack_on_host
from sensor_node import stop_sampling

START = 1_772_366_400


def uplinks(lines: list[str]) -> dict[int, str]:
    """Payloads by frame count."""
    return {int(frame): data for frame, data in re.findall(r"uplink (\d+): (\w+)", " ".join(lines))}


def test_periods_survive_a_kill_and_each_quantity_keeps_its_own(
    build: Path, tmp_path: Path
) -> None:
    eeprom = blank_eeprom(tmp_path / "eeprom.bin", chips=1)
    with running(eeprom_node_command(build, eeprom)) as node:
        stop_sampling(node)
        node.run(f"clock {START}")
        node.run("node period temperature 1")
        node.run("node period light 3")

    with running(eeprom_node_command(build, eeprom)) as node:
        for _ in range(9):
            node.expect(r"stored \d readings")
        assert node.run("node periods")[:3] == ["temperature: 1 s", "humidity: 0 s", "light: 3 s"]
        node.run("node period all 0")
        rows = read_on_node(node)

    assert rows == export_on_host(eeprom)
    assert all(time >= START * 1000 for time, _ in rows[1:]), "the clock did not resume"
    counts = Counter(name for _, cells in rows[1:] for name in cells)
    assert set(counts) == {"temperature", "light"}
    assert counts["temperature"] > counts["light"] >= 2


def test_receiver_gets_every_row_despite_an_outage_a_kill_and_a_lost_frame(
    build: Path, tmp_path: Path
) -> None:
    eeprom = blank_eeprom(tmp_path / "eeprom.bin", chips=2)
    with running(eeprom_node_command(build, eeprom)) as node:
        stop_sampling(node)
        node.run(f"clock {START}")
        node.run("node link off")
        for row in range(150):
            node.run(f"fk append {START + 600 * row} temperature={row * row % 97}.5 co2={row**3}")
        assert not uplinks(node.run("node send", succeeds=False))
        node.run("node link on")
        received = uplinks(node.run("node send"))
        assert list(received) == [1, 2, 3, 4]

    with running(eeprom_node_command(build, eeprom)) as node:
        while burst := uplinks(node.run("node send")):
            assert min(burst) == max(received) + 1
            received |= burst
        assert len(received) > 4
        logged = read_on_node(node)
        assert unpack_on_host(received.values(), eeprom) == logged

        lost = max(received) - 2
        del received[lost]
        received |= uplinks(node.run(f"node missed {lost}"))
        assert unpack_on_host(received.values(), eeprom) == logged
        assert "not remembered" in node.run("node missed 9999", succeeds=False)[0]
