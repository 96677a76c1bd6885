cmake_minimum_required(VERSION 3.20.0)
list(APPEND DTS_ROOT ${CMAKE_CURRENT_SOURCE_DIR}/../common)
include(../common/qemu_eeprom.cmake)
find_package(Zephyr REQUIRED HINTS $ENV{ZEPHYR_BASE})
project(sensor_node)

target_include_directories(app PRIVATE ../common)
target_sources(app PRIVATE
  src/commands.c src/main.c src/sampling.c src/uplink.c
  ../common/generated_sensor.c ../common/wall_clock.c)
target_sources_ifdef(CONFIG_TRANSPORT_CONSOLE app PRIVATE src/transport_console.c)
