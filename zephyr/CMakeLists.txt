include(cmake/rust.cmake)

# Sets `result` to what the script prints.
function(flashkeep_read_devicetree script result)
  execute_process(
    COMMAND ${CMAKE_COMMAND} -E env PYTHONPATH=${ZEPHYR_BASE}/scripts/dts/python-devicetree/src
            ${PYTHON_EXECUTABLE} -B ${CMAKE_CURRENT_LIST_DIR}/scripts/${script} ${EDT_PICKLE} ${ARGN}
    RESULT_VARIABLE failed
    ERROR_VARIABLE problems
    OUTPUT_VARIABLE output
  )
  if(failed)
    message(FATAL_ERROR "flashkeep cannot use this devicetree:\n${problems}")
  endif()
  set(${result} "${output}" PARENT_SCOPE)
endfunction()

function(flashkeep_check_devicetree script)
  flashkeep_read_devicetree(${script} warnings)
  if(warnings)
    message(WARNING "flashkeep may not work on this hardware:\n${warnings}")
  endif()
endfunction()

flashkeep_check_devicetree(check_stores.py)

zephyr_include_directories(../include)

zephyr_library_named(flashkeep)
zephyr_library_include_directories(src)
zephyr_library_compile_options(-Wextra -Wno-unused-parameter)
zephyr_library_sources(
  src/devices/description.c
  src/devices/log.c
  src/devices/records.c
  src/instances/instances.c
  src/sensor.c
  src/services/append.c
  src/store.c
)
zephyr_library_sources_ifdef(CONFIG_ARM src/aeabi.c)
zephyr_library_sources_ifdef(CONFIG_EEPROM src/devices/chips.c src/devices/eeprom.c)
zephyr_library_sources_ifdef(CONFIG_FLASH src/devices/flash.c)
zephyr_library_sources_ifdef(CONFIG_FLASHKEEP_SETTINGS src/services/settings.c)
zephyr_library_sources_ifdef(CONFIG_FLASHKEEP_SHELL
  src/shell/append.c
  src/shell/command.c
  src/shell/dump.c
  src/shell/listing.c
  src/shell/read.c
  src/shell/records.c
  src/shell/stores.c
  src/shell/values.c
)

if(CONFIG_FLASHKEEP_LEGACY)
  flashkeep_check_devicetree(check_migrations.py)
  zephyr_library_sources(src/services/legacy.c)
endif()

flashkeep_feature(CONFIG_FLASHKEEP_LEGACY legacy)
flashkeep_feature(CONFIG_FLASHKEEP_NEWEST_FIRST newest-first)

include(cmake/archive.cmake)
include(cmake/forward.cmake)

zephyr_library_sources_ifdef(CONFIG_FLASHKEEP_QUEUE src/services/queue.c)
flashkeep_feature(CONFIG_FLASHKEEP_QUEUE queue)

flashkeep_feature(CONFIG_FLASHKEEP_CRC_TABLE_64 crc-table-64)
flashkeep_feature(CONFIG_FLASHKEEP_CRC_TABLE_1K crc-table-1k)

set(flashkeep_geometry "")
if(CONFIG_FLASHKEEP_FIXED_GEOMETRY)
  flashkeep_read_devicetree(fixed_geometry.py flashkeep_geometry ${DOTCONFIG})
  message(STATUS "flashkeep: the one geometry is ${flashkeep_geometry}")
endif()

flashkeep_link_engine()
