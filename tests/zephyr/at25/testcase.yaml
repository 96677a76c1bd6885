tests:
  flashkeep.at25:
    tags:
      - flashkeep
      - eeprom
    platform_allow: native_sim/native/64
