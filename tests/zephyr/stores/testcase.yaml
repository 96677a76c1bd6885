common:
  tags: flashkeep
  timeout: 300
tests:
  flashkeep.stores.flash:
    platform_allow:
      - native_sim/native/64
      - mps2/an385
      - nrf52840dk/nrf52840
      - nrf52dk/nrf52832
  # The shell and the writers do not fit 16 KiB of RAM together.
  flashkeep.stores.small_ram.shell:
    platform_allow: qemu_cortex_m0
    extra_configs:
      - CONFIG_TEST_WRITERS=1
  flashkeep.stores.small_ram.threads:
    platform_allow: qemu_cortex_m0
    extra_configs:
      - CONFIG_SHELL=n
  flashkeep.stores.fixed_geometry:
    platform_allow:
      - native_sim/native/64
      - mps2/an385
      - qemu_cortex_m0
    extra_args: EXTRA_DTC_OVERLAY_FILE=one_geometry.overlay
    extra_configs:
      - CONFIG_FLASHKEEP_FIXED_GEOMETRY=y
      - CONFIG_SHELL=n
  flashkeep.stores.rram:
    platform_allow: native_sim/native/64
    extra_configs:
      - CONFIG_FLASH_SIMULATOR_EXPLICIT_ERASE=n
  flashkeep.stores.eeprom:
    # An emulated chip takes 128 KiB of RAM, which rules out qemu_cortex_m0.
    platform_allow:
      - native_sim/native/64
      - mps2/an385
    extra_args: DTC_OVERLAY_FILE=emulated_eeprom.overlay
    extra_configs:
      - CONFIG_EMUL=y
      - CONFIG_SYS_CLOCK_TICKS_PER_SEC=10000
  flashkeep.stores.eeprom_hardware:
    platform_allow:
      - nrf52840dk/nrf52840
      - nrf52dk/nrf52832
    extra_args: DTC_OVERLAY_FILE=eeprom.overlay
    timeout: 3600
    harness: ztest
    harness_config:
      fixture: br24g1m
