common:
  tags:
    - flashkeep
    - bluetooth
  timeout: 300
tests:
  flashkeep.mesh.reboot:
    platform_allow: native_sim/native/64
    harness: pytest
    harness_config:
      pytest_root:
        - ../pytest/test_mesh_reboot.py
  flashkeep.mesh.stacks:
    platform_allow: mps2/an385
    harness: console
    harness_config:
      type: one_line
      regex:
        - "every stack has room"
