# A workspace for flashkeep's own samples and tests. An application needs only a project entry for
# flashkeep in its own manifest.
manifest:
  self:
    path: flashkeep

  projects:
    - name: zephyr
      url: https://github.com/zephyrproject-rtos/zephyr
      revision: v4.3.0
      import:
        name-allowlist:
          - cmsis_6
          - hal_nordic
          - littlefs # The archive.
          - mbedtls # Bluetooth Mesh.
          - zephyr-lang-rust # samples/rust_app, after `west config manifest.project-filter +zephyr-lang-rust`.
