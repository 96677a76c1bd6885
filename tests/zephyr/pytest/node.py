"""Firmware in an emulator, driven through its shell and stopped as by a power cut."""

import os
import re
import select
import subprocess
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

CHIP_SIZE = 128 * 1024
PROMPT = "uart:~$ "
PATIENCE_S = 120.0
ESCAPE = re.compile(r"\x1b\[[0-9;]*[A-Za-z]|\r")
LOG_LINE = re.compile(r"\[[0-9:.,]+\] <")


class Node:
    def __init__(self, process: "subprocess.Popen[bytes]") -> None:
        assert process.stdin and process.stdout
        self._process = process
        self._input = process.stdin.fileno()
        self._output = process.stdout.fileno()
        self._unread = ""
        self._transcript: list[str] = []
        self.expect(re.escape(PROMPT))
        # The shell discards input for a moment after its first prompt.
        for _ in range(int(PATIENCE_S)):
            self.send("\nretval")
            if self._find(r"retval\n-?\d+\n", 1):
                return
        raise TimeoutError("the shell does not answer")

    def send(self, line: str) -> None:
        os.write(self._input, f"{line}\n".encode())

    def expect(self, pattern: str) -> re.Match[str]:
        """Consumes the console's output up to the end of the first match."""
        match = self._find(pattern, PATIENCE_S)
        assert match, f"no {pattern!r} after {self._unread[-2000:]!r}"
        return match

    def await_log(self, pattern: str) -> re.Match[str]:
        """Like `expect`, but the text may have come at any time since the boot."""
        return re.search(pattern, "".join(self._transcript)) or self.expect(pattern)

    def run(self, command: str, succeeds: bool = True) -> list[str]:
        """Runs a command, checks its outcome, and returns what it printed."""
        self.send(f"{command}\nretval")
        self.expect(re.escape(command) + "\n")
        lines = []
        while (line := self.expect(r"(.*)\n")[1]) != f"{PROMPT}retval":
            if not line.startswith(PROMPT) and not LOG_LINE.match(line):
                lines.append(line)
        result = self.expect(r"(?m)^(-?\d+)\n")[1]
        assert (result == "0") == succeeds, f"{command!r} returned {result}: {lines[-5:]}"
        return lines

    def kill(self) -> str:
        """Stops the emulator with no warning, and returns the output that was still unread."""
        self._process.kill()
        self._process.wait()
        while self._read():
            pass
        return self._unread

    def _find(self, pattern: str, seconds: float) -> re.Match[str] | None:
        deadline = time.monotonic() + seconds
        while not (match := re.search(pattern, self._unread)):
            left = deadline - time.monotonic()
            if not (left > 0 and select.select([self._output], [], [], left)[0] and self._read()):
                return None
        self._transcript.append(self._unread[: match.end()])
        self._unread = self._unread[match.end() :]
        return match

    def _read(self) -> bool:
        chunk = os.read(self._output, 1 << 16)
        # An escape may be split between two reads, so the old text is cleaned again.
        self._unread = ESCAPE.sub("", self._unread + chunk.decode(errors="replace"))
        return bool(chunk)


@contextmanager
def running(command: Sequence[str]) -> Iterator[Node]:
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT) as process:
        try:
            yield Node(process)
        finally:
            process.kill()


def blank_eeprom(path: Path, chips: int) -> Path:
    path.write_bytes(b"\xff" * (chips * CHIP_SIZE))
    return path


def native_command(build: Path, *options: str) -> list[str]:
    return [str(build / "zephyr/zephyr.exe"), *options]


def qemu_command(build: Path, eeprom: Path) -> list[str]:
    """QEMU's EEPROM holds 64 KiB, so each half of a chip is a device on its part of the file."""
    half = CHIP_SIZE // 2
    command = ["qemu-system-arm", "-machine", "mps2-an385", "-display", "none", "-serial", "stdio"]
    for index in range(eeprom.stat().st_size // half):
        window = f"driver=raw,offset={index * half},size={half}"
        command += [
            "-drive",
            f"if=none,id=half{index},{window},file.filename={eeprom},file.locking=off",
            "-device",
            f"at24c-eeprom,bus=i2c,address={0x50 + index},rom-size={half},drive=half{index}",
        ]
    return [*command, "-kernel", str(build / "zephyr/zephyr.elf")]


def eeprom_node_command(build: Path, eeprom: Path) -> list[str]:
    if (build / "zephyr/zephyr.exe").exists():
        return native_command(build, f"--br24g1m={eeprom}")
    return qemu_command(build, eeprom)
