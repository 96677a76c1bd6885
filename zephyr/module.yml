name: flashkeep
build:
  cmake: .
  kconfig: zephyr/Kconfig
  settings:
    board_root: .
    dts_root: .
samples:
  - samples
tests:
  - tests/zephyr
