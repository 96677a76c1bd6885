common:
  tags: flashkeep
  timeout: 120
tests:
  flashkeep.forward:
    platform_allow:
      - native_sim/native/64
      - mps2/an385
      - nrf52840dk/nrf52840
