common:
  tags: flashkeep
  timeout: 300
  modules:
    - littlefs
tests:
  flashkeep.archive.littlefs:
    platform_allow:
      - native_sim/native/64
      - mps2/an385
