cmake_minimum_required(VERSION 3.20.0)
include(../../../samples/common/qemu_eeprom.cmake)
find_package(Zephyr REQUIRED HINTS $ENV{ZEPHYR_BASE})
project(power_cut)

target_sources(app PRIVATE src/writer.c)
