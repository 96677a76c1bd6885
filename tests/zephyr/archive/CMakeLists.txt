cmake_minimum_required(VERSION 3.20.0)
find_package(Zephyr REQUIRED HINTS $ENV{ZEPHYR_BASE})
project(flashkeep_archive)

target_compile_options(app PRIVATE -Wextra -Wno-unused-parameter)
target_include_directories(app PRIVATE ../stores/src)
target_sources(app PRIVATE src/api.c src/cuts.c src/shell.c src/volume.c ../stores/src/console.c)
