common:
  tags: flashkeep
  timeout: 120
tests:
  flashkeep.queue:
    platform_allow: qemu_cortex_m0
  flashkeep.queue.guarded:
    platform_allow:
      - native_sim/native/64
      - mps2/an385
      - nrf52840dk/nrf52840
    extra_args: EXTRA_DTC_OVERLAY_FILE=guarded.overlay
  flashkeep.queue.system_workqueue:
    platform_allow: native_sim/native/64
    extra_configs:
      - CONFIG_FLASHKEEP_QUEUE_SYSTEM_WORKQUEUE=y
