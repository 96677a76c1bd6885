"""Reads sizes, frames and calls out of a linked Thumb program."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from .firmware import ROOT, output_of

CONDITION = r"(?:eq|ne|cs|cc|mi|pl|vs|vc|hi|ls|ge|lt|gt|le)?(?:\.[nw])?"


@dataclass
class Call:
    site: int
    target: int
    # The caller has given up its frame.
    is_tail: bool


@dataclass
class Function:
    name: str
    address: int
    frame: int = 0
    calls: list[Call] = field(default_factory=list)
    # The addresses of its calls through a pointer.
    pointer_calls: list[int] = field(default_factory=list)


def section_size(program: Path, name: str) -> int:
    table = output_of("arm-none-eabi-size", "-A", program)
    row = re.search(rf"^{re.escape(name)} +(\d+)", table, re.MULTILINE)
    return int(row[1]) if row else 0


def symbol_sizes(program: Path, section: str) -> dict[str, int]:
    table = output_of("arm-none-eabi-objdump", "--syms", "--demangle", program)
    rows = re.findall(rf" {re.escape(section)}\t(\w+) (?:\.hidden )?(.+)", table)
    sizes: dict[str, int] = {}
    for size, name in rows:
        sizes[name] = sizes.get(name, 0) + int(size, 16)
    return sizes


def source_lines(program: Path, addresses: Iterable[int]) -> dict[int, list[str]]:
    """For each instruction its line in this project, then the lines into which that was inlined."""
    listing = output_of("arm-none-eabi-addr2line", "-a", "-i", "-e", program, *map(hex, addresses))
    return {
        int(address, 16): [
            line.removeprefix(f"{ROOT}/") for line in lines if line.startswith(f"{ROOT}/")
        ]
        for address, *lines in (part.splitlines() for part in f"\n{listing}".split("\n0x")[1:])
    }


def function_files(program: Path) -> list[tuple[int, str]]:
    """The size and the source file of each function of this project."""
    table = output_of("arm-none-eabi-objdump", "--syms", program)
    rows = re.findall(r"^(\w+) .* F \.library\t(\w+) (?!OUTLINED)", table, re.MULTILINE)
    sizes = {int(address, 16): int(size, 16) for address, size in rows}
    return [(sizes[at], lines[-1]) for at, lines in source_lines(program, sizes).items() if lines]


def address_taken(program: Path) -> set[int]:
    """The Thumb functions of which the library holds a pointer, as in a vtable."""
    table = output_of("arm-none-eabi-readelf", "--relocs", "--wide", program)
    library = table.partition("'.rel.library'")[2].partition("Relocation section")[0]
    values = re.findall(r"R_ARM_(?:ABS32|THM_MOVW_ABS_NC) +(\w+)", library)
    return {int(value, 16) - 1 for value in values if int(value, 16) % 2}


def stack_taken(mnemonic: str, operands: str) -> int:
    """How many bytes one instruction takes from the stack."""
    registers = operands.count(",") + 1
    if mnemonic.startswith("push"):
        return 4 * registers
    if mnemonic.startswith("stmdb") and operands.startswith("sp!"):
        return 4 * (registers - 1)
    if indexed := re.search(r"\[sp, #-(\d+)\]!", operands):
        return int(indexed[1])
    lowers = mnemonic.startswith("sub") and operands.startswith("sp,")
    if lowers and (constant := re.fullmatch(r"sp, (?:sp, )?#(\d+)", operands)):
        return int(constant[1])
    if lowers or mnemonic.startswith("vpush"):
        raise ValueError(f"cannot tell the frame of '{mnemonic} {operands}'")
    return 0


def note_branch(function: Function, site: int, mnemonic: str, operands: str) -> None:
    branch = re.fullmatch(rf"(b|bl|bx|blx){CONDITION}", mnemonic)
    if not branch or operands == "lr":
        return
    if branch[1] in ("bx", "blx"):
        function.pointer_calls.append(site)
    # A branch to the start of a function is a call; its own start is a loop, unless linked.
    elif target := re.fullmatch(r"(\w+) <(.*)>", operands):
        address = int(target[1], 16)
        if address != function.address or branch[1] == "bl":
            # The compiler moves common endings, the release of the frame included, out of line.
            is_tail = branch[1] == "b" and not target[2].startswith("OUTLINED_FUNCTION")
            function.calls.append(Call(site, address, is_tail))


def library_functions(program: Path, *, frames: bool = True) -> dict[int, Function]:
    """The functions that came from archives, by address."""
    listing = output_of(
        "arm-none-eabi-objdump", "-d", "--demangle", "--no-show-raw-insn", "-j.library", program
    )
    functions: dict[int, Function] = {}
    function = Function("", 0)
    for line in listing.splitlines():
        if label := re.fullmatch(r"(\w+) <(.*)>:", line):
            function = Function(label[2], int(label[1], 16))
            functions[function.address] = function
        elif instruction := re.match(r" *(\w+):\t(\S+)\t([^\t]*)", line):
            site, mnemonic, operands = instruction.groups()
            function.frame += stack_taken(mnemonic, operands) if frames else 0
            note_branch(function, int(site, 16), mnemonic, operands)
    for function in functions.values():
        function.calls = [call for call in function.calls if call.target in functions]
    return functions
