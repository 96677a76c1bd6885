sample:
  name: Mini sensor node
  description: The smallest configuration, which mounts before each sample
common:
  tags: flashkeep
tests:
  sample.flashkeep.mini_sensor_node:
    platform_allow:
      - native_sim/native/64
      - mps2/an385
    harness: console
    harness_config:
      type: multi_line
      ordered: true
      regex:
        - "mounted and stored sample 1"
        - "mounted and stored sample 2"
        - "mounted and stored sample 3"
  sample.flashkeep.mini_sensor_node.hardware:
    platform_allow: nrf52dk/nrf52832
    extra_args: SHIELD=flashkeep_mini_sensor_node
    harness: console
    harness_config:
      fixture: br24g1m
      type: one_line
      regex:
        - "mounted and stored sample"
