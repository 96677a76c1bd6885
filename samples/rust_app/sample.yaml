sample:
  name: Rust application
  description: The engine as an ordinary crate beside the zephyr crate
tests:
  sample.flashkeep.rust_app:
    tags:
      - flashkeep
      - rust
    modules:
      - lang-rust
    platform_allow:
      - qemu_cortex_m0
      - nrf52840dk/nrf52840
    harness: console
    harness_config:
      type: multi_line
      ordered: true
      regex:
        - "ms: 21.5"
        - "ms: 21.75"
        - "ms: 22"
        - "done"
