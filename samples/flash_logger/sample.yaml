sample:
  name: Flash logger
  description: JSON events on SPI NOR, with days, a cursor upload and gc
common:
  tags: flashkeep
  harness: console
tests:
  sample.flashkeep.flash_logger:
    platform_allow: native_sim/native/64
    # Days pass in a moment if nothing polls for input.
    extra_configs:
      - CONFIG_NATIVE_SIM_SLOWDOWN_TO_REAL_TIME=n
      - CONFIG_SHELL=n
      - CONFIG_UART_NATIVE_PTY_0_ON_STDINOUT=n
      - CONFIG_LOG_MODE_IMMEDIATE=y
    harness_config:
      type: multi_line
      ordered: true
      regex:
        - 'upload \d+: \{"event":"boot"\}'
        - 'upload \d+: \{"event":"reading","temperature":\d+(\.\d+)?\}'
        - '\d{4}-\d\d-\d\d: 144 events, pushed'
        - 'gc freed [1-9]\d* blocks'
  sample.flashkeep.flash_logger.hardware:
    platform_allow: nrf52840dk/nrf52840
    harness_config:
      type: one_line
      regex:
        - 'upload \d+: \{"event":"boot"\}'
