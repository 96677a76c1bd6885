common:
  tags:
    - flashkeep
    - eeprom
tests:
  flashkeep.br24g1m.emulated:
    # Four chips take 512 KiB of RAM, which rules out qemu_cortex_m0.
    platform_allow:
      - native_sim/native/64
      - mps2/an385
    timeout: 240
  flashkeep.br24g1m.hardware:
    platform_allow:
      - nrf52840dk/nrf52840
      - nrf52dk/nrf52832
    extra_args: SHIELD=flashkeep_mini_sensor_node
    harness: ztest
    harness_config:
      fixture: br24g1m
