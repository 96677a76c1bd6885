# Gives QEMU one BR24G1M, kept in eeprom.bin in the build directory. QEMU's model holds 64 KiB, so
# each half is a device of its own. Include this before find_package(Zephyr).

set(eeprom_file ${CMAKE_CURRENT_BINARY_DIR}/eeprom.bin)
if(NOT EXISTS ${eeprom_file})
  string(ASCII 255 blank_byte)
  string(REPEAT ${blank_byte} 131072 blank_chip)
  file(WRITE ${eeprom_file} ${blank_chip})
endif()

foreach(half 0 1)
  math(EXPR offset "${half} * 65536")
  set(drive if=none,id=half${half},driver=raw,offset=${offset},size=65536)
  list(APPEND QEMU_EXTRA_FLAGS
    -drive ${drive},file.filename=${eeprom_file},file.locking=off
    -device at24c-eeprom,bus=i2c,address=0x5${half},rom-size=65536,drive=half${half}
  )
endforeach()

function(qemu_eeprom_skip_bus_delays)
  if(CONFIG_QEMU_TARGET AND CONFIG_I2C_BITBANG)
    target_sources(app PRIVATE ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/qemu_bus_clock.c)
    set_property(SOURCE ${ZEPHYR_BASE}/drivers/i2c/i2c_bitbang.c TARGET_DIRECTORY drivers__i2c
      PROPERTY COMPILE_DEFINITIONS sys_clock_cycle_get_32=qemu_bus_clock)
  endif()
endfunction()
cmake_language(DEFER CALL qemu_eeprom_skip_bus_delays)
