"""The other side of the test HCI driver: advertising data as lines of hex on a pseudo-terminal."""

import os
import select
import time
import tty
from collections.abc import Iterator


class Air:
    def __init__(self, terminal: str) -> None:
        self._terminal = os.open(terminal, os.O_RDWR | os.O_NOCTTY)
        tty.setraw(self._terminal)
        self._unread = b""

    def close(self) -> None:
        os.close(self._terminal)

    def send(self, kind: int, data: bytes) -> None:
        os.write(self._terminal, bytes([len(data) + 1, kind, *data]).hex().encode() + b"\n")

    def listen(self, kind: int, seconds: float) -> Iterator[bytes]:
        """Yields the advertisements of one AD type until the time is up."""
        deadline = time.monotonic() + seconds
        while True:
            while b"\n" in self._unread:
                line, self._unread = self._unread.split(b"\n", 1)
                advertisement = bytes.fromhex(line.decode())
                if advertisement[1:2] == bytes([kind]):
                    yield advertisement[2:]
            left = deadline - time.monotonic()
            if left <= 0 or not select.select([self._terminal], [], [], left)[0]:
                return
            self._unread += os.read(self._terminal, 4096)
