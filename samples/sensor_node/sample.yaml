sample:
  name: Sensor node
  description: Readings at different rates, settings, and backfill after missed uplinks
common:
  tags: flashkeep
tests:
  sample.flashkeep.sensor_node:
    platform_allow:
      - native_sim/native/64
      - mps2/an385
    timeout: 1800
    harness: pytest
    harness_config:
      pytest_root:
        - ../../tests/zephyr/pytest/test_sensor_node.py
        - ../../tests/zephyr/pytest/test_occupancy.py
  sample.flashkeep.sensor_node.hardware:
    platform_allow: nrf52840dk/nrf52840
    extra_args: SHIELD=flashkeep_sensor_node
    harness: console
    harness_config:
      fixture: br24g1m
      type: one_line
      regex:
        - "stored \\d readings as seq"
