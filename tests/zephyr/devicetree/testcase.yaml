tests:
  flashkeep.devicetree:
    tags: flashkeep
    platform_allow: native_sim/native/64
    harness: pytest
