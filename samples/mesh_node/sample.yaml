sample:
  name: Mesh node
  description: A Bluetooth Mesh node that keeps its state and its history in flashkeep
common:
  tags:
    - flashkeep
    - bluetooth
tests:
  sample.flashkeep.mesh_node:
    platform_allow: native_sim/native/64
    timeout: 600
    harness: pytest
    harness_config:
      pytest_root:
        - ../../tests/zephyr/pytest/test_mesh.py
  sample.flashkeep.mesh_node.hardware:
    platform_allow:
      - nrf52840dk/nrf52840
      - nrf52dk/nrf52832
    harness: console
    harness_config:
      type: one_line
      regex:
        - "waiting for a provisioner|provisioned as"
