"""Fails the build if devicetree declares an impossible store, or two that overlap.

Hardware that needs more than the module can do gets a warning, on standard output.
What only a flash driver knows is checked when the store is mounted.
"""

import itertools
import pickle
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# The classes of Zephyr's edtlib, which is on the path only during a build.
Node = Any
Tree = Any

LOG = "flashkeep,log"
RECORDS = "flashkeep,records"
MAX_CHIPS = 4
DEFAULT_BLOCK = 1024
DEFAULT_PAGE = 256
MAX_CHANNEL_TEXT = 60


class StoreError(Exception):
    """What is wrong with one store."""


@dataclass(frozen=True)
class Extent:
    """A range of bytes on one chip."""

    chip: Node
    start: int
    end: int


def require(condition: object, problem: str) -> None:
    if not condition:
        raise StoreError(problem)


def value(node: Node, name: str, default: Any = None) -> Any:
    return node.props[name].val if name in node.props else default


def name_of(node: Node) -> str:
    return str(value(node, "label", node.name))


def is_power_of_two(number: int, least: int, most: int) -> bool:
    return least <= number <= most and number & (number - 1) == 0


def store_size(store: Node, room: int, block: int, *, largest_block: int) -> int:
    """Checks the store's blocks against the `room` bytes of its medium."""
    offset = value(store, "offset")
    require(
        is_power_of_two(block, 256, largest_block),
        f"a block of {block} bytes is not a power of two from 256 to {largest_block}",
    )
    require(offset < room, f"offset {offset} is outside the medium of {room} bytes")
    size: int = value(store, "size", (room - offset) // block * block)
    require(offset + size <= room, f"it ends at {offset + size}, past the medium of {room} bytes")
    require(size % block == 0, f"size {size} is not a whole number of {block}-byte blocks")
    require(2 <= size // block <= 0xFFFF, f"{size} bytes are not 2 to 65535 blocks of {block}")
    return size


def check_chips(chips: list[Node], page: int) -> None:
    require(1 <= len(chips) <= MAX_CHIPS, f"`eeproms` must list 1 to {MAX_CHIPS} chips")
    require(len({chip.path for chip in chips}) == len(chips), "`eeproms` lists a chip twice")
    require(is_power_of_two(page, 1, 1 << 15), f"page size {page} is not a power of two")
    for chip in chips:
        require(chip.status == "okay", f"{chip.path} is disabled")
        require(value(chip, "size"), f"{chip.path} has no `size`: is it an EEPROM?")
        require(not value(chip, "read-only"), f"{chip.path} is read-only")
        require(value(chip, "pagesize", DEFAULT_PAGE) == page, "the chips differ in page size")
        require(
            len(chips) == 1 or value(chip, "size") % page == 0,
            f"{chip.path} is not a whole number of {page}-byte pages",
        )


def eeprom_sizes(store: Node) -> tuple[int, int, int]:
    """The block, the damage unit and the page."""
    chips, unit = value(store, "eeproms"), value(store, "damage-unit")
    page = value(chips[0], "pagesize", DEFAULT_PAGE) if chips else DEFAULT_PAGE
    return value(store, "block-size", max(DEFAULT_BLOCK, 16 * unit)), unit, page


def eeprom_extents(store: Node) -> Iterator[Extent]:
    chips = value(store, "eeproms")
    block, unit, page = eeprom_sizes(store)
    check_chips(chips, page)
    start = value(store, "offset")
    require(not value(store, "ecc"), "`ecc` is for flash; EEPROM has `damage-unit`")
    require(
        is_power_of_two(unit, 1, min(page, 256)),
        f"damage-unit {unit} is not a power of two up to {min(page, 256)}",
    )
    require(block >= 8 * unit, f"a block of {block} bytes holds fewer than 8 damage units")
    require(start % page == 0, f"offset {start} is not a multiple of the {page}-byte page")
    room = sum(value(chip, "size") for chip in chips)
    end = start + store_size(store, room, block, largest_block=16 << 10)
    for chip in chips:
        size = value(chip, "size")
        yield Extent(chip, max(start, 0), min(end, size))
        start, end = start - size, end - size


def chip_of(partition: Node) -> Node:
    """The memory that a fixed partition, or a mapped one of Zephyr 4.4, is a part of."""
    mapped = "zephyr,mapped-partition" in partition.compats
    above = partition.parent
    while above and ("soc-nv-flash" if mapped else "fixed-partitions") not in above.compats:
        above = above.parent
    require(above and partition.regs, f"{partition.path} is not a flash partition")
    return above if mapped else above.parent


def partition_extent(partition: Node) -> Extent:
    chip, place = chip_of(partition), partition.regs[0]
    return Extent(chip, place.addr, place.addr + place.size)


def flash_extents(store: Node) -> Iterator[Extent]:
    partition = value(store, "partition")
    whole = partition_extent(partition)
    require(not value(partition, "read-only"), f"{partition.path} is read-only")
    require(whole.chip.status == "okay", f"{whole.chip.path} is disabled")
    # Only the driver knows whether the medium needs erasing, and so the default block.
    block = value(store, "block-size", DEFAULT_BLOCK)
    start = whole.start + value(store, "offset")
    size = store_size(store, whole.end - whole.start, block, largest_block=128 << 10)
    yield Extent(whole.chip, start, start + size)


def check_channels(log: Node) -> None:
    channels = [child for child in log.children.values() if child.status == "okay"]
    for child in channels:
        cells, name = value(child, "channel"), name_of(child)
        require(
            len(cells) == 2 and cells[0] < 32 and cells[1] < 8,
            f"{name}: `channel` must be <device index>, at most <31 7>",
        )
        require(name not in ("", "seq", "time", "time_ms"), f"{name!r} cannot name a channel")
        text = name + value(child, "unit", "")
        require(
            text.isprintable() and not set(text) & set(',"\\='),
            f'{name!r}: a name or unit cannot have , " \\ = or a control character',
        )
        require(
            len(text.encode()) <= MAX_CHANNEL_TEXT,
            f"{name}: the name and the unit exceed {MAX_CHANNEL_TEXT} bytes",
        )
    for one, other in itertools.combinations(channels, 2):
        require(
            value(one, "channel") != value(other, "channel") and name_of(one) != name_of(other),
            f"{one.name} and {other.name} have the same channel or name",
        )


def check_log(log: Node) -> None:
    check_channels(log)
    records = value(log, "records")
    require(
        records is None or (RECORDS in records.compats and records.status == "okay"),
        f'`records` must point to an enabled "{RECORDS}" node',
    )
    require(
        not value(log, "detect-chips")
        or (records and value(log, "eeproms") and value(log, "size") is None),
        "`detect-chips` needs `eeproms` and `records`, and no `size`",
    )


def extents_of(store: Node) -> list[Extent]:
    on_eeprom = "eeproms" in store.props
    require(on_eeprom != ("partition" in store.props), "it needs either `eeproms` or `partition`")
    if LOG in store.compats:
        check_log(store)
    return list(eeprom_extents(store) if on_eeprom else flash_extents(store))


def overlaps(claims: list[tuple[Node, Extent]]) -> Iterator[str]:
    for (one, first), (other, second) in itertools.combinations(claims, 2):
        start, end = max(first.start, second.start), min(first.end, second.end)
        if first.chip is second.chip and start < end:
            place = f"{start:#x}..{end:#x} of {first.chip.path}"
            yield f"{one.path} and {other.path} overlap at {place}"


def clashes(stores: list[Node]) -> Iterator[str]:
    for one, other in itertools.combinations(stores, 2):
        if name_of(one) == name_of(other):
            yield f"{one.path} and {other.path} have the same name; give one a `label`"
        if value(one, "records") and value(one, "records") is value(other, "records"):
            yield f"{one.path} and {other.path} have the same `records`; each needs its own"


def problems(tree: Tree) -> Iterator[str]:
    stores = tree.compat2okay[LOG] + tree.compat2okay[RECORDS]
    claims: list[tuple[Node, Extent]] = []
    for store in stores:
        try:
            claims += [(store, extent) for extent in extents_of(store)]
        except StoreError as problem:
            yield f"{store.path}: {problem}"
    yield from overlaps(claims)
    yield from clashes(stores)
    settings = tree.chosen_node("flashkeep,settings")
    if settings and settings not in tree.compat2okay[RECORDS]:
        yield f'chosen flashkeep,settings must point to an enabled "{RECORDS}" node'


def ecc_warnings(store: Node) -> Iterator[str]:
    flash = chip_of(value(store, "partition"))
    controller = flash.parent.compats
    if "st,stm32h7-flash-controller" in controller:
        if not value(store, "ecc"):
            yield "set `ecc`, or a word that a power cut has torn makes every mount fail"
    elif (
        "st,stm32-flash-controller" in controller
        and value(flash, "write-block-size", 1) >= 8
        and not value(store, "ecc-nmi-handled")
    ):
        yield (
            "on this flash, reading a word that a power cut has torn raises an NMI at every boot; "
            "handle it as flashkeep's docs/zephyr.md says, then set `ecc-nmi-handled`"
        )


def protect_pin_warnings(store: Node) -> Iterator[str]:
    for chip in value(store, "eeproms"):
        if "atmel,at24" in chip.compats and "wp-gpios" in chip.props:
            yield (
                f"the driver raises `wp-gpios` of {chip.path} during the write cycle, "
                "which makes every write fail on some chips; tie WP low"
            )


def warnings(tree: Tree) -> Iterator[str]:
    for store in tree.compat2okay[LOG] + tree.compat2okay[RECORDS]:
        check = protect_pin_warnings if "eeproms" in store.props else ecc_warnings
        yield from (f"{store.path}: {warning}" for warning in check(store))


def main() -> int:
    tree = pickle.loads(Path(sys.argv[1]).read_bytes())
    found = list(problems(tree))
    for problem in found:
        print(f"  {problem}", file=sys.stderr)
    if found:
        return 1
    for warning in warnings(tree):
        print(f"  {warning}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
