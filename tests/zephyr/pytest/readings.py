"""Measurements as the node's shell and the host tool print them, reduced to exact bits."""

import csv
import os
import struct
import subprocess
from collections.abc import Iterable
from pathlib import Path

from node import Node

ROOT = Path(__file__).resolve().parents[3]
CSV_OPTIONS = ["--format", "csv", "--time", "unix-ms"]

Row = tuple[int, dict[str, bytes]]
"""Unix milliseconds, and the f32 of each named channel."""


def bits(value: float | str) -> bytes:
    return struct.pack("<f", float(value))


def parse_csv(lines: Iterable[str]) -> list[Row]:
    header, *rows = list(csv.reader(line for line in lines if not line.startswith("#"))) or [[]]
    names = [title.split(" (")[0] for title in header[1:]]
    return [
        (int(time), {name: bits(cell) for name, cell in zip(names, cells, strict=True) if cell})
        for time, *cells in rows
    ]


def host_tool(*arguments: str | Path) -> list[str]:
    """Runs the binary that FLASHKEEP names, or else the one of this checkout."""
    from_source = ["cargo", "run", "--quiet", "--package", "flashkeep-cli", "--"]
    tool = [os.environ["FLASHKEEP"]] if "FLASHKEEP" in os.environ else from_source
    done = subprocess.run([*tool, *arguments], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, f"flashkeep {arguments}: {done.stderr}{done.stdout[-2000:]}"
    return done.stdout.splitlines()


def read_on_node(node: Node) -> list[Row]:
    return parse_csv(node.run(" ".join(["fk read", *CSV_OPTIONS])))


def export_on_host(image: Path) -> list[Row]:
    return parse_csv(host_tool("export", image, *CSV_OPTIONS))


def unpack_on_host(packets: Iterable[str], image: Path) -> list[Row]:
    """Decodes packets in hex, with the channel names that `image` holds."""
    return parse_csv(host_tool("unpack", *packets, "--names", image, *CSV_OPTIONS))
