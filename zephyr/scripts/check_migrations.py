"""Checks the migrations in devicetree, above all that no store lies on an old one."""

import itertools
import pickle
import sys
from collections.abc import Iterator
from pathlib import Path

from check_stores import (
    LOG,
    RECORDS,
    Extent,
    Node,
    StoreError,
    Tree,
    extents_of,
    overlaps,
    partition_extent,
    require,
    value,
)

MIGRATION = "flashkeep,migration"
READ_SIZE = 32
HIGHEST_KEY_BASE = 0xFFFC0000


def state_store(migration: Node) -> Node:
    destination = value(migration, "destination")
    return value(destination, "records", destination)


def check_destination(migration: Node) -> None:
    destination = value(migration, "destination")
    kind = LOG if value(migration, "system") in ("mumo", "flashlogger") else RECORDS
    require(
        kind in destination.compats and destination.status == "okay",
        f'`destination` must point to an enabled "{kind}" node',
    )
    require(
        kind == RECORDS or value(destination, "records"),
        f"{destination.path} needs `records`, where the migration keeps its state",
    )
    require(value(migration, "migration-id") <= 255, "`migration-id` is above 255")
    require(value(migration, "key-base") <= HIGHEST_KEY_BASE, "`key-base` is above 0xFFFC0000")


def parts_of(migration: Node) -> list[Extent]:
    chips, partition = value(migration, "eeproms"), value(migration, "partition")
    require(bool(chips) != bool(partition), "it needs either `eeproms` or `partition`")
    if partition:
        return [partition_extent(partition)]
    for chip in chips:
        require(value(chip, "size"), f"{chip.path} has no `size`: is it an EEPROM?")
    return [Extent(chip, 0, value(chip, "size")) for chip in chips]


def old_extents(migration: Node) -> Iterator[Extent]:
    parts = parts_of(migration)
    sizes = [part.end - part.start for part in parts]
    start = value(migration, "offset")
    end = start + value(migration, "size", sum(sizes) - start)
    require(start < end <= sum(sizes), f"it is not within the medium of {sum(sizes)} bytes")
    require(
        all(edge % READ_SIZE == 0 for edge in [start, end, *sizes]),
        f"its offset and sizes must be multiples of {READ_SIZE}",
    )
    for part, size in zip(parts, sizes, strict=True):
        require(part.chip.status == "okay", f"{part.chip.path} is disabled")
        yield Extent(part.chip, part.start + max(start, 0), part.start + min(end, size))
        start, end = start - size, end - size
    if recovery := value(migration, "recovery-partition"):
        require(
            value(migration, "system") == "nrfmesh" and value(migration, "partition"),
            "`recovery-partition` is for nrfmesh on a `partition`",
        )
        yield partition_extent(recovery)


def problems(tree: Tree) -> Iterator[str]:
    migrations = tree.compat2okay[MIGRATION]
    stores = tree.compat2okay[LOG] + tree.compat2okay[RECORDS]
    claims = [(store, extent) for store in stores for extent in extents_of(store)]
    for migration in migrations:
        try:
            check_destination(migration)
            yield from overlaps(claims + [(migration, old) for old in old_extents(migration)])
        except StoreError as problem:
            yield f"{migration.path}: {problem}"
    for one, other in itertools.combinations(migrations, 2):
        same_id = value(one, "migration-id") == value(other, "migration-id")
        if same_id and state_store(one) is state_store(other):
            yield f"{one.path} and {other.path} share a record store; give one a `migration-id`"


if __name__ == "__main__":
    sys.exit("\n".join(problems(pickle.loads(Path(sys.argv[1]).read_bytes()))) or None)
