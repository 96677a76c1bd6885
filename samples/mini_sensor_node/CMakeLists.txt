cmake_minimum_required(VERSION 3.20.0)
list(APPEND DTS_ROOT ${CMAKE_CURRENT_SOURCE_DIR}/../common)
include(../common/qemu_eeprom.cmake)
find_package(Zephyr REQUIRED HINTS $ENV{ZEPHYR_BASE})
project(mini_sensor_node)

target_sources(app PRIVATE src/main.c ../common/generated_sensor.c)
