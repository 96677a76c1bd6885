"""Kills QEMU at random moments while tests/zephyr/power_cut writes to a file-backed EEPROM."""

import random
import re
import struct
import subprocess
import time
from pathlib import Path

from node import Node, blank_eeprom, qemu_command, running
from readings import Row, bits, export_on_host, host_tool, read_on_node

KILLS = 24
MOST_GROUPS = 25
# Well under what the log's 8 KiB hold, at about 10 bytes a group.
ROWS_ALWAYS_KEPT = 400


def noise(seed: int) -> bytes:
    return bits((seed * seed * 2654435761 % 2**32 >> 8) / 256)


def rows_of(step: int) -> list[Row]:
    times = range(step * 100, step * 100 + step * 7 % MOST_GROUPS + 1)
    return [(time, {"temperature": noise(time), "humidity": noise(time + 50)}) for time in times]


def saved_step(node: Node) -> int:
    first, second = (bytes.fromhex("".join(node.run(f"fk records get {key}"))) for key in (1, 2))
    assert first == second == first[:4] * 16, "half a transaction"
    return int(struct.unpack("<I", first[:4])[0])


def write_until_killed(node: Node, first_step: int, moments: random.Random) -> tuple[int, int]:
    """The last steps that were acknowledged by the log and by the record store."""
    node.send(f"write_from {first_step}")
    steps, start = moments.randint(1, 8), time.monotonic()
    seen = first_step + steps - 1
    node.expect(f"saved {seen}\n")
    # Any moment of the next step, however fast the host is.
    time.sleep(moments.random() * (time.monotonic() - start) / steps)
    said = node.kill()
    assert "failed" not in said, said

    def last(verb: str) -> int:
        return max([seen, *map(int, re.findall(rf"{verb} (\d+)\n", said))])

    return last("logged"), last("saved")


def kill_while_booting(command: list[str], seconds: float) -> None:
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as qemu:
        time.sleep(seconds)
        qemu.kill()


def test_no_kill_loses_acknowledged_data(build: Path, tmp_path: Path) -> None:
    eeprom = blank_eeprom(tmp_path / "eeprom.bin", chips=1)
    command = qemu_command(build, eeprom)
    moments = random.Random(1)
    written: list[Row] = []
    next_step, boot_seconds = 1, 0.5

    for kill in range(KILLS):
        kill_while_booting(command, moments.random() * boot_seconds)
        with running(command) as node:
            logged, saved = write_until_killed(node, next_step, moments)

        on_host = export_on_host(eeprom)
        host_tool("check", eeprom)
        start = time.monotonic()
        with running(command) as node:
            boot_seconds = time.monotonic() - start
            on_node = read_on_node(node)
            assert saved_step(node) in (saved, saved + 1), f"kill {kill}"
        assert on_node == on_host, f"kill {kill}"

        # The commit that was under way may have reached the chip, but then all of it has.
        last_step = logged + 1 if on_node[-1][0] // 100 > logged else logged
        written += [row for step in range(next_step, last_step + 1) for row in rows_of(step)]
        assert on_node == written[-len(on_node) :], f"kill {kill}"
        assert len(on_node) >= min(len(written), ROWS_ALWAYS_KEPT), f"kill {kill}"
        next_step = logged + 2

    assert len(written) > len(on_node), "the log never wrapped"
    print(f"{KILLS} kills while writing, {KILLS} while booting, {len(written)} groups")
