cmake_minimum_required(VERSION 3.20.0)
list(APPEND DTS_ROOT ${CMAKE_CURRENT_SOURCE_DIR}/../common)
find_package(Zephyr REQUIRED HINTS $ENV{ZEPHYR_BASE})
project(mesh_node)

target_include_directories(app PRIVATE ../common)
target_sources(app PRIVATE
  src/main.c src/history_model.c src/mesh.c ../common/generated_sensor.c ../common/wall_clock.c)

if(CONFIG_ARCH_POSIX)
  include(native_sim/test_hci.cmake)
endif()
