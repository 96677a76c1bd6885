tests:
  flashkeep.power_cut:
    tags: flashkeep
    platform_allow: mps2/an385
    timeout: 900
    harness: pytest
    harness_config:
      pytest_root:
        - ../pytest/test_power_cut.py
