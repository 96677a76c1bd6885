cmake_minimum_required(VERSION 3.20.0)
find_package(Zephyr REQUIRED HINTS $ENV{ZEPHYR_BASE})
project(br24g1m)

target_sources(app PRIVATE src/chip.c)
target_sources_ifdef(CONFIG_FLASHKEEP_BR24G1M_EMUL app PRIVATE src/emulator.c)
target_sources_ifdef(CONFIG_FLASHKEEP app PRIVATE src/stores.c)
