if(CONFIG_FLASHKEEP_FORWARD)
  zephyr_library_sources(
    src/forward/delivery.c
    src/forward/device.c
    src/forward/logger.c
    src/forward/search.c
  )
endif()
zephyr_library_sources_ifdef(CONFIG_FLASHKEEP_SHELL_QUERY src/shell/query.c)
zephyr_library_sources_ifdef(CONFIG_FLASHKEEP_SHELL_DELIVERY src/shell/delivery.c)
zephyr_library_sources_ifdef(CONFIG_FLASHKEEP_SHELL_BACKFILL src/shell/backfill.c)
zephyr_library_sources_ifdef(CONFIG_FLASHKEEP_SHELL_DEVICE src/shell/device.c)

flashkeep_feature(CONFIG_FLASHKEEP_FORWARD forward)
flashkeep_feature(CONFIG_FLASHKEEP_CLOCK_GUARD clock-guard)
flashkeep_feature(CONFIG_FLASHKEEP_DAILY_CAP daily-cap)
flashkeep_feature(CONFIG_FLASHKEEP_FACTORY_RESET factory-reset)
