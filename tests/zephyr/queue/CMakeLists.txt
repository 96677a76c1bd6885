cmake_minimum_required(VERSION 3.20.0)
find_package(Zephyr REQUIRED HINTS $ENV{ZEPHYR_BASE})
project(flashkeep_queue)

target_compile_options(app PRIVATE -Wextra -Wno-unused-parameter)
target_sources(app PRIVATE src/main.c)
target_sources_ifdef(CONFIG_BOARD_QEMU_CORTEX_M0 app PRIVATE ../common/lost_tick.c)
