# Mesh in an emulator, which has no Bluetooth controller.
target_sources(app PRIVATE ${CMAKE_CURRENT_LIST_DIR}/test_hci.c)

# The mesh stack is written for 32-bit pointers.
if(CONFIG_64BIT)
  target_compile_options(subsys__bluetooth__mesh PRIVATE -Wno-pointer-to-int-cast)
  set_property(SOURCE ${ZEPHYR_BASE}/subsys/bluetooth/mesh/crypto_psa.c
    TARGET_DIRECTORY subsys__bluetooth__mesh
    PROPERTY COMPILE_OPTIONS -include ${CMAKE_CURRENT_LIST_DIR}/psa_lengths.h)
endif()
