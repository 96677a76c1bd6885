cmake_minimum_required(VERSION 3.20.0)
list(APPEND DTS_ROOT ${CMAKE_CURRENT_SOURCE_DIR}/../common)
find_package(Zephyr REQUIRED HINTS $ENV{ZEPHYR_BASE})
project(mesh_node)

target_include_directories(app PRIVATE ../common)
target_sources(app PRIVATE
  src/main.c src/history_model.c src/mesh.c ../common/generated_sensor.c ../common/wall_clock.c)

if(CONFIG_ARCH_POSIX)
  target_sources(app PRIVATE native_sim/test_hci.c)

  # The mesh stack is written for 32-bit pointers.
  target_compile_options(subsys__bluetooth__mesh PRIVATE -Wno-pointer-to-int-cast)
  set_property(SOURCE ${ZEPHYR_BASE}/subsys/bluetooth/mesh/crypto_psa.c
    TARGET_DIRECTORY subsys__bluetooth__mesh
    PROPERTY COMPILE_OPTIONS -include ${CMAKE_CURRENT_SOURCE_DIR}/native_sim/psa_lengths.h)
endif()
