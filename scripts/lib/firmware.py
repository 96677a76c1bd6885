"""Builds bare-metal Cortex-M programs on the staticlib and runs them in QEMU."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TESTS = ROOT / "tests/c"
OUTPUT = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "cortex-m"

C_FLAGS = ["-std=c11", "-Wall", "-Wextra", "-Werror", "-Os", "-mthumb", "-mfloat-abi=soft"]
LINK_FLAGS = [
    "-nostartfiles",
    "--specs=nano.specs",
    "--specs=rdimon.specs",
    "-Wl,--gc-sections,--emit-relocs,-z,noexecstack",
]
QEMU_SECONDS = 120


@dataclass(frozen=True)
class Core:
    cpu: str
    rust_target: str
    board: str


M4 = Core("cortex-m4", "thumbv7em-none-eabi", "mps2-an386")
# QEMU's only Cortex-M0 has too little RAM for the tests. A Cortex-M3 runs its code.
M0 = Core("cortex-m0", "thumbv6m-none-eabi", "mps2-an385")


def output_of(*command: str | Path, timeout: float | None = None) -> str:
    """Runs a command, and ends the script if it fails."""
    try:
        result = subprocess.run(
            command,
            cwd=ROOT,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            text=True,
            timeout=timeout,
            check=False,
        )
    except FileNotFoundError:
        sys.exit(f"{command[0]} is not installed: run 'scripts/test setup'")
    except subprocess.TimeoutExpired:
        sys.exit(f"{command[0]} did not end within {timeout} s")
    if result.returncode != 0:
        sys.exit(f"{result.stdout}{command[0]} failed with status {result.returncode}")
    return result.stdout


class Library:
    """The staticlib for one core, with the given cargo arguments and perhaps one geometry."""

    def __init__(self, name: str, core: Core, *cargo_arguments: str, geometry: str = "") -> None:
        self.core = core
        self.directory = OUTPUT / name
        self.directory.mkdir(parents=True, exist_ok=True)
        script = ("env", f"FLASHKEEP_GEOMETRY={geometry}", ROOT / "scripts/staticlib")
        built = output_of(*script, core.rust_target, *cargo_arguments)
        # A build with other features takes the same path.
        self.archive = Path(shutil.copy(built.strip(), self.directory))

    def global_symbols(self) -> list[str]:
        table = output_of("arm-none-eabi-readelf", "--syms", "--wide", self.archive)
        return re.findall(r" (?:GLOBAL|WEAK) +\w+ +\d+ (\S+)$", table, re.MULTILINE)

    def functions(self) -> list[str]:
        return sorted(name for name in self.global_symbols() if name.startswith("fk_"))

    def link(self, name: str, sources: Sequence[Path], *flags: str) -> Path:
        program = self.directory / f"{name}.elf"
        output_of(
            "arm-none-eabi-gcc",
            f"-mcpu={self.core.cpu}",
            *C_FLAGS,
            "-Iinclude",
            f"-I{TESTS}",
            *flags,
            TESTS / "cortex-m/startup.c",
            *sources,
            self.archive,
            *LINK_FLAGS,
            f"-T{TESTS / 'cortex-m/link.ld'}",
            f"-o{program}",
        )
        return program

    def link_functions(self, name: str, functions: Sequence[str]) -> Path:
        """A program that holds these functions, what they can reach, and nothing else."""
        roots = [f"-Wl,--require-defined={function}" for function in functions]
        return self.link(name, [TESTS / "cortex-m/empty.c"], "-DSILENT", *roots)

    def run(self, program: Path, *options: str) -> str:
        return output_of(
            "qemu-system-arm",
            *("-machine", self.core.board, "-kernel", program, "-semihosting"),
            *("-display", "none", "-monitor", "none", "-serial", "none"),
            *options,
            timeout=QEMU_SECONDS,
        )
