# The Zephyr module. Other firmware builds the static library with cargo; see the README.

add_subdirectory_ifdef(CONFIG_FLASHKEEP zephyr)
add_subdirectory_ifdef(CONFIG_FLASHKEEP_BR24G1M_EMUL drivers/br24g1m_emul)
