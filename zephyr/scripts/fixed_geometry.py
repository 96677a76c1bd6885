"""Prints the one shape that all stores have, as FLASHKEEP_GEOMETRY, or says why there is none.

It foresees what zephyr/src describes at run time. The mount refuses a medium that differs.
"""

import pickle
import sys
from pathlib import Path

from check_stores import (
    DEFAULT_BLOCK,
    LOG,
    RECORDS,
    Node,
    StoreError,
    chip_of,
    eeprom_sizes,
    require,
    value,
)

NVMC = {f"nordic,nrf{series}-flash-controller" for series in (51, 52, 53, 91)}


def flash_facts(chip: Node, options: set[str]) -> tuple[bool, int, int]:
    """Whether the chip's driver will ask for erases, and its write unit and blank value."""
    controller = chip.parent
    unit = value(chip, "write-block-size")
    if NVMC & set(controller.compats):
        bytewise = "CONFIG_SOC_FLASH_NRF_EMULATE_ONE_BYTE_WRITE_ACCESS=y" in options
        return True, 1 if bytewise else 4, 0xFF
    if unit and "nordic,rram-controller" in controller.compats:
        return False, unit, 0xFF
    if unit and "zephyr,sim-flash" in controller.compats:
        erases = "CONFIG_FLASH_HAS_EXPLICIT_ERASE=y" in options
        return erases, unit, value(controller, "erase-value", 0xFF)
    raise StoreError(f"devicetree does not tell how {chip.path} is written and erased")


def shape(store: Node, options: set[str]) -> str:
    transfer = value(store, "max-transfer")
    if "eeproms" in store.props:
        block, unit, page = eeprom_sizes(store)
        return f"eeprom,{block},{unit},{page},{transfer},255"
    chip = chip_of(value(store, "partition"))
    erases, unit, blank = flash_facts(chip, options)
    erase_page = value(chip, "erase-block-size") if erases else 0
    require(erase_page is not None, f"{chip.path} has no `erase-block-size`")
    block = value(store, "block-size", max(DEFAULT_BLOCK, erase_page))
    return f"{'flash' if erases else 'eeprom'},{block},{unit},0,{transfer},{blank}"


def common_shape(stores: list[Node], options: set[str]) -> str:
    shapes = {store.path: shape(store, options) for store in stores}
    require(shapes, "devicetree has no store")
    require(
        len(set(shapes.values())) == 1,
        "the stores differ in kind, block, write unit, page, transfer or blank value:"
        + "".join(f"\n    {path}: {text}" for path, text in shapes.items()),
    )
    return shapes.popitem()[1]


def main() -> int:
    tree = pickle.loads(Path(sys.argv[1]).read_bytes())
    options = set(Path(sys.argv[2]).read_text(encoding="utf-8").splitlines())
    try:
        print(common_shape(tree.compat2okay[LOG] + tree.compat2okay[RECORDS], options), end="")
    except StoreError as problem:
        print(f"  CONFIG_FLASHKEEP_FIXED_GEOMETRY is set, but {problem}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
