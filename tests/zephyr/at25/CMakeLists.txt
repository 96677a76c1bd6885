cmake_minimum_required(VERSION 3.20.0)
find_package(Zephyr REQUIRED HINTS $ENV{ZEPHYR_BASE})
project(flashkeep_at25)

target_compile_options(app PRIVATE -Wextra -Wno-unused-parameter)
target_sources(app PRIVATE src/chips.c src/fitted.c src/loans.c src/settings.c)
