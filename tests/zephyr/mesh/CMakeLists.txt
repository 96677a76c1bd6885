cmake_minimum_required(VERSION 3.20.0)
set(SAMPLE ${CMAKE_CURRENT_SOURCE_DIR}/../../../samples/mesh_node)
list(APPEND DTS_ROOT ${SAMPLE})
find_package(Zephyr REQUIRED HINTS $ENV{ZEPHYR_BASE})
project(flashkeep_mesh)

target_include_directories(app PRIVATE ${ZEPHYR_BASE}/subsys/bluetooth)
target_link_libraries(app PRIVATE mbedTLS)
target_sources(app PRIVATE src/main.c src/node.c)
include(${SAMPLE}/native_sim/test_hci.cmake)

# Zephyr's NVS back end beside flashkeep's, so that one image runs on either.
if(CONFIG_ARCH_POSIX)
  set(SETTINGS ${ZEPHYR_BASE}/subsys/settings)
  target_sources(app PRIVATE src/backend.c ${SETTINGS}/src/settings_nvs.c)
  target_include_directories(app PRIVATE ${SETTINGS}/include)
  set_property(SOURCE ${SETTINGS}/src/settings_nvs.c PROPERTY COMPILE_DEFINITIONS
    settings_backend_init=nvs_backend_init
    CONFIG_SETTINGS_NVS_SECTOR_SIZE_MULT=1
    CONFIG_SETTINGS_NVS_SECTOR_COUNT=4
  )
  zephyr_link_libraries(-Wl,--wrap=settings_backend_init)
endif()
