flashkeep_feature(CONFIG_FLASHKEEP_ARCHIVE archive)

zephyr_library_sources_ifdef(CONFIG_FLASHKEEP_ARCHIVE src/archive/archive.c src/archive/files.c)
zephyr_library_sources_ifdef(CONFIG_FLASHKEEP_SHELL_ARCHIVE
  src/shell/archive.c
  src/shell/archive_records.c
)
