cmake_minimum_required(VERSION 3.20.0)
find_package(Zephyr REQUIRED HINTS $ENV{ZEPHYR_BASE})
project(flashkeep_forward)

target_compile_options(app PRIVATE -Wextra -Wno-unused-parameter)
target_include_directories(app PRIVATE ../stores/src)
target_sources(app PRIVATE src/api.c src/node.c)
target_sources_ifdef(CONFIG_FLASHKEEP_SHELL app PRIVATE src/shell.c ../stores/src/console.c)
