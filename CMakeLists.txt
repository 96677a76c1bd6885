# The Zephyr module. Other firmware builds the static library with cargo; see the README.

add_subdirectory_ifdef(CONFIG_FLASHKEEP zephyr)
