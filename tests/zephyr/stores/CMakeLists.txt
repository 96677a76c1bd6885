cmake_minimum_required(VERSION 3.20.0)
find_package(Zephyr REQUIRED HINTS $ENV{ZEPHYR_BASE})
project(flashkeep_stores)

target_compile_options(app PRIVATE -Wextra -Wno-unused-parameter)
target_sources(app PRIVATE
  src/log.c
  src/records.c
  src/sensor.c
  src/settings.c
  src/support.c
)
target_sources_ifdef(CONFIG_FLASHKEEP_SHELL app PRIVATE src/console.c src/shell.c)
if(CONFIG_TEST_WRITERS GREATER 1)
  target_sources(app PRIVATE src/threads.c)
endif()

# native_sim runs its threads on the host's stacks.
target_sources_ifndef(CONFIG_ARCH_POSIX app PRIVATE src/stack.c)
target_sources_ifdef(CONFIG_BOARD_QEMU_CORTEX_M0 app PRIVATE ../common/lost_tick.c)
