"""The smallest overlay works, and each impossible one stops the build with its cause."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
from twister_harness import DeviceAdapter

MODULE = Path(__file__).resolve().parents[4]
ZEPHYR = Path(os.environ["ZEPHYR_BASE"])
DEVICETREE_PACKAGE = str(ZEPHYR / "scripts/dts/python-devicetree/src")
sys.path.insert(0, DEVICETREE_PACKAGE)

from devicetree import edtlib  # noqa: E402

BOARD = """
/dts-v1/;
/ {
    #address-cells = <1>;
    #size-cells = <1>;
    a: chip-a { compatible = "zephyr,sim-eeprom"; size = <0x2000>; };
    b: chip-b { compatible = "zephyr,sim-eeprom"; size = <0x2000>; };
    rom: chip-rom { compatible = "zephyr,sim-eeprom"; size = <0x2000>; read-only; };
    flash@0 {
        compatible = "soc-nv-flash";
        reg = <0 0x20000>;
        partitions {
            compatible = "fixed-partitions";
            #address-cells = <1>;
            #size-cells = <1>;
            low: partition@0 { reg = <0 0x8000>; };
            middle: partition@4000 { reg = <0x4000 0x8000>; };
            high: partition@10000 { reg = <0x10000 0x8000>; };
        };
    };
    flash@8000000 {
        compatible = "soc-nv-flash";
        reg = <0x8000000 0x20000>;
        ranges = <0 0x8000000 0x20000>;
        #address-cells = <1>;
        #size-cells = <1>;
        mapped: partition@0 { compatible = "zephyr,mapped-partition"; reg = <0 0x8000>; };
    };
    %s
};
"""


def log(properties: str, name: str = "log") -> str:
    return f'{name}: {name} {{ compatible = "flashkeep,log"; {properties} }};'


def records(properties: str) -> str:
    return f'kv: kv {{ compatible = "flashkeep,records"; {properties} }};'


def internal_flash(controller: str, write_unit: int, erase_page: int | None = None) -> str:
    return f"""controller {{
        compatible = {controller};
        flash {{
            compatible = "soc-nv-flash";
            write-block-size = <{write_unit}>;
            {f"erase-block-size = <{erase_page}>;" if erase_page else ""}
            partitions {{
                compatible = "fixed-partitions";
                #address-cells = <1>;
                #size-cells = <1>;
                internal: partition@0 {{ reg = <0 0x8000>; }};
            }};
        }};
    }};"""


def stm32(family: str, write_unit: int) -> str:
    controller = f'"st,stm32-flash-controller", "st,stm32{family}-flash-controller"'
    return internal_flash(controller, write_unit)


NVMC = '"nordic,nrf52-flash-controller"'
INTERNAL_LOG = log("partition = <&internal>;")
NRF52 = internal_flash(NVMC, 4, 4096) + INTERNAL_LOG

PROTECTED_AT24 = """
    pins: pins { compatible = "zephyr,gpio-emul"; gpio-controller; #gpio-cells = <2>; };
    bus {
        compatible = "zephyr,i2c-emul-controller";
        reg = <0 4>;
        #address-cells = <1>;
        #size-cells = <0>;
        at24: eeprom@50 {
            compatible = "atmel,at24";
            reg = <0x50>;
            size = <0x2000>;
            pagesize = <32>;
            address-width = <16>;
            timeout = <5>;
            wp-gpios = <&pins 0 0>;
        };
    };
"""

DOUBTFUL = [
    (stm32("l4", 8) + log("partition = <&internal>;"), "raises an NMI"),
    (stm32("l5", 16) + records("partition = <&internal>; ecc;"), "raises an NMI"),
    (stm32("h7", 32) + log("partition = <&internal>;"), "set `ecc`"),
    (PROTECTED_AT24 + log("eeproms = <&at24>;"), "`wp-gpios` of /bus/eeprom@50"),
]

POSSIBLE = [
    stm32("f4", 1) + log("partition = <&internal>;"),
    stm32("h7", 32) + log("partition = <&internal>; ecc;"),
    stm32("l4", 8) + log("partition = <&internal>; ecc-nmi-handled;"),
    records("eeproms = <&a>; size = <4096>;") + log("eeproms = <&a &b>; offset = <4096>;"),
    records("eeproms = <&b>; offset = <4096>;") + log("eeproms = <&a &b>; size = <0x3000>;"),
    records("partition = <&high>;") + log("partition = <&low>;"),
    records("partition = <&low>; size = <0x4000>;") + log("partition = <&middle>;"),
    records("partition = <&mapped>;") + log("partition = <&low>;"),
]

IMPOSSIBLE = [
    (log(""), "either `eeproms` or `partition`"),
    (log("eeproms = <&a>; partition = <&low>;"), "either `eeproms` or `partition`"),
    (log("eeproms = <&a &a>;"), "a chip twice"),
    (log("eeproms = <&rom>;"), "/chip-rom is read-only"),
    (log("eeproms = <&low>;"), "is it an EEPROM?"),
    (log("partition = <&a>;"), "not a flash partition"),
    (log("eeproms = <&a>; offset = <100>;"), "not a multiple of the 256-byte page"),
    (log("eeproms = <&a>; offset = <0x2000>;"), "outside the medium"),
    (log("eeproms = <&a>; size = <0x3000>;"), "past the medium"),
    (log("eeproms = <&a>; size = <1024>;"), "not 2 to 65535 blocks"),
    (log("eeproms = <&a>; size = <2500>;"), "not a whole number"),
    (log("eeproms = <&a>; block-size = <1000>;"), "not a power of two"),
    (log("eeproms = <&a>; damage-unit = <512>;"), "damage-unit 512"),
    (log("eeproms = <&a &b>; detect-chips;"), "`detect-chips` needs"),
    (log("eeproms = <&a>; records = <&b>;"), "`records` must point"),
    (log("eeproms = <&a>; t { channel = <0 8>; };"), "at most <31 7>"),
    (log('eeproms = <&a>; t { channel = <0 0>; unit = "a,b"; };'), "a name or unit cannot"),
    (log("eeproms = <&a>; t { channel = <1 1>; }; u { channel = <1 1>; };"), "same channel"),
    (
        records("eeproms = <&b>; size = <4096>;") + log("eeproms = <&a &b>;"),
        "/log and /kv overlap at 0x0..0x1000 of /chip-b",
    ),
    (
        records("partition = <&middle>;") + log("partition = <&low>;"),
        "overlap at 0x4000..0x8000 of /flash@0",
    ),
    (records("partition = <&mapped>;") + log("partition = <&mapped>;"), "of /flash@8000000"),
    (
        records("partition = <&high>;")
        + log("eeproms = <&a>; records = <&kv>;")
        + log("eeproms = <&b>; records = <&kv>;", "other"),
        "the same `records`",
    ),
    (log("eeproms = <&a>;") + "chosen { flashkeep,settings = &log; };", "flashkeep,settings"),
]

ONE_SHAPE = [
    (NRF52, "", "flash,4096,4,0,128,255"),
    (NRF52, "CONFIG_SOC_FLASH_NRF_EMULATE_ONE_BYTE_WRITE_ACCESS=y", "flash,4096,1,0,128,255"),
    (
        internal_flash('"nordic,rram-controller"', 16, 4096) + INTERNAL_LOG,
        "",
        "eeprom,1024,16,0,128,255",
    ),
    (records("eeproms = <&a>;") + log("eeproms = <&b>;"), "", "eeprom,1024,4,256,128,255"),
    (
        PROTECTED_AT24 + log("eeproms = <&at24>; block-size = <512>; max-transfer = <32>;"),
        "",
        "eeprom,512,4,32,32,255",
    ),
]

NO_ONE_SHAPE = [
    ("", "has no store"),
    (NRF52 + records("eeproms = <&a>;"), "/log: flash,4096,4,0,128,255\n    /kv: eeprom,1024,"),
    (records("eeproms = <&a>; block-size = <512>;") + log("eeproms = <&b>;"), "stores differ"),
    (stm32("f4", 1) + INTERNAL_LOG, "does not tell how /controller/flash is written"),
    (internal_flash(NVMC, 4) + INTERNAL_LOG, "has no `erase-block-size`"),
]


def check(
    nodes: str, directory: Path, script: str = "check_stores.py", options: str = ""
) -> subprocess.CompletedProcess[str]:
    source, tree, config = (directory / name for name in ("board.dts", "edt.pickle", ".config"))
    config.write_text(options)
    source.write_text(BOARD % nodes)
    folders = ("base", "gpio", "i2c", "mtd", "power", "spi")
    bindings = [MODULE / "dts/bindings", *(ZEPHYR / "dts/bindings" / name for name in folders)]
    tree.write_bytes(pickle.dumps(edtlib.EDT(str(source), list(map(str, bindings)))))
    return subprocess.run(
        [sys.executable, "-B", MODULE / "zephyr/scripts" / script, tree, config],
        env={**os.environ, "PYTHONPATH": DEVICETREE_PACKAGE},
        capture_output=True,
        text=True,
        check=False,
    )


def test_one_node_and_one_option_are_enough(dut: DeviceAdapter) -> None:
    dut.readlines_until(regex="append: 0$", timeout=20)


@pytest.mark.parametrize("nodes", POSSIBLE, ids=range(len(POSSIBLE)))
def test_neighbours_are_accepted(nodes: str, tmp_path: Path) -> None:
    outcome = check(nodes, tmp_path)
    assert (outcome.returncode, outcome.stderr, outcome.stdout) == (0, "", "")


@pytest.mark.parametrize(("nodes", "cause"), IMPOSSIBLE, ids=range(len(IMPOSSIBLE)))
def test_the_cause_is_named(nodes: str, cause: str, tmp_path: Path) -> None:
    outcome = check(nodes, tmp_path)
    assert outcome.returncode == 1
    assert cause in outcome.stderr


@pytest.mark.parametrize(("nodes", "cause"), DOUBTFUL, ids=range(len(DOUBTFUL)))
def test_doubtful_hardware_gets_a_warning(nodes: str, cause: str, tmp_path: Path) -> None:
    outcome = check(nodes, tmp_path)
    assert outcome.returncode == 0
    assert cause in outcome.stdout


@pytest.mark.parametrize(("nodes", "options", "shape"), ONE_SHAPE, ids=range(len(ONE_SHAPE)))
def test_the_fixed_geometry_is_found(nodes: str, options: str, shape: str, tmp_path: Path) -> None:
    outcome = check(nodes, tmp_path, "fixed_geometry.py", options)
    assert (outcome.returncode, outcome.stderr, outcome.stdout) == (0, "", shape)


@pytest.mark.parametrize(("nodes", "cause"), NO_ONE_SHAPE, ids=range(len(NO_ONE_SHAPE)))
def test_a_fixed_geometry_is_refused_with_the_cause(nodes: str, cause: str, tmp_path: Path) -> None:
    outcome = check(nodes, tmp_path, "fixed_geometry.py")
    assert (outcome.returncode, outcome.stdout) == (1, "")
    assert cause in outcome.stderr
