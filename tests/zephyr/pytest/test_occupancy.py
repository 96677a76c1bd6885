"""Real readings through samples/sensor_node: shell, at24 driver, EEPROM, a kill, and back."""

import csv
import os
from itertools import islice
from pathlib import Path

import pytest
from node import blank_eeprom, eeprom_node_command, running
from readings import ROOT, Row, bits, export_on_host, read_on_node
from sensor_node import stop_sampling

OCCUPANCY = ROOT.parent / "shared/data/occupancy.csv"
ROWS = 5000


@pytest.fixture
def recording() -> list[dict[str, str]]:
    if not OCCUPANCY.exists():
        assert os.environ.get("CI") != "true", f"{OCCUPANCY} is missing"
        pytest.skip(f"{OCCUPANCY} is missing")
    with OCCUPANCY.open(newline="") as file:
        return list(islice(csv.DictReader(file), ROWS))


def test_every_acknowledged_row_comes_back_bit_for_bit(
    build: Path, tmp_path: Path, recording: list[dict[str, str]]
) -> None:
    eeprom = blank_eeprom(tmp_path / "eeprom.bin", chips=1)
    command = eeprom_node_command(build, eeprom)
    acknowledged: list[Row] = []

    with running(command) as node:
        stop_sampling(node)
        node.run("fk format measurements confirm")
        node.run(f"clock {recording[0]['time']}")
        for row in recording:
            time = row.pop("time")
            values = " ".join(f"{name}={text}" for name, text in row.items())
            node.send(f"fk append {time} {values}")
            answer = node.expect(r"(appended seq|error).*\n")
            assert answer[1] != "error", answer[0]
            acknowledged.append((int(time) * 1000, {name: bits(row[name]) for name in row}))
        node.kill()

    assert len(acknowledged) == ROWS
    assert export_on_host(eeprom) == acknowledged
    with running(command) as node:
        assert read_on_node(node) == acknowledged
