cmake_minimum_required(VERSION 3.20.0)
find_package(Zephyr REQUIRED HINTS $ENV{ZEPHYR_BASE})
project(rust_app)

# bindgen reads Zephyr's headers with clang, which cannot parse GCC's own arm_acle.h. GCC's
# directories are on the path in builds with the minimal C library; hide them from this one call.
get_target_property(include_path zephyr_interface INTERFACE_INCLUDE_DIRECTORIES)
set(bindgen_path "${include_path}")
list(FILTER bindgen_path EXCLUDE REGEX "nostdinc_include")
set_property(TARGET zephyr_interface PROPERTY INTERFACE_INCLUDE_DIRECTORIES "${bindgen_path}")
rust_cargo_application()
set_property(TARGET zephyr_interface PROPERTY INTERFACE_INCLUDE_DIRECTORIES "${include_path}")

target_sources(app PRIVATE src/partition.c)

# Rust's objects have a note on the stack, so GNU ld warns about each object that has none.
zephyr_link_libraries(-Wl,-z,noexecstack)
