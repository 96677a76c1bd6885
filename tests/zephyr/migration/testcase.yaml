tests:
  flashkeep.migration:
    tags: flashkeep
    # Two emulated chips take 256 KiB of RAM, which rules out qemu_cortex_m0.
    platform_allow:
      - native_sim/native/64
      - mps2/an385
    timeout: 300
