# Builds the engine with cargo and links it.
#
# Settings, as CMake or environment variables:
#   FLASHKEEP_CARGO             The cargo to use, with its rustc beside it.
#   FLASHKEEP_RUST_TARGET       The Rust target, for a processor that is not known here.
#   FLASHKEEP_CARGO_TARGET_DIR  A directory that builds from one checkout share.

# Turns on a cargo feature of the static library if the Kconfig option is set.
macro(flashkeep_feature option feature)
  if(${option})
    list(APPEND flashkeep_features ${feature})
  endif()
endmacro()

function(flashkeep_rust_target result)
  set(abi eabi)
  if(CONFIG_FP_HARDABI)
    set(abi eabihf)
  endif()

  zephyr_get(FLASHKEEP_RUST_TARGET)
  if(FLASHKEEP_RUST_TARGET)
    set(target ${FLASHKEEP_RUST_TARGET})
  elseif(CONFIG_ARMV8_M_MAINLINE)
    set(target thumbv8m.main-none-${abi})
  elseif(CONFIG_ARMV8_M_BASELINE)
    set(target thumbv8m.base-none-eabi)
  elseif(CONFIG_CPU_CORTEX_M4 OR CONFIG_CPU_CORTEX_M7)
    set(target thumbv7em-none-${abi})
  elseif(CONFIG_CPU_CORTEX_M3)
    set(target thumbv7m-none-eabi)
  elseif(CONFIG_CPU_CORTEX_M)
    set(target thumbv6m-none-eabi)
  elseif(CONFIG_RISCV_ISA_RV32I AND NOT CONFIG_FLOAT_HARD)
    if(CONFIG_RISCV_ISA_EXT_M AND CONFIG_RISCV_ISA_EXT_C)
      set(target riscv32imc-unknown-none-elf)
    else()
      set(target riscv32i-unknown-none-elf)
    endif()
  elseif(CONFIG_ARCH_POSIX AND CONFIG_64BIT)
    set(target ${CMAKE_HOST_SYSTEM_PROCESSOR}-unknown-linux-gnu)
  elseif(CONFIG_ARCH_POSIX AND CMAKE_HOST_SYSTEM_PROCESSOR STREQUAL x86_64)
    set(target i686-unknown-linux-gnu)
  else()
    message(FATAL_ERROR "flashkeep knows no Rust target for ${BOARD}. "
                        "Name one with -DFLASHKEEP_RUST_TARGET=<target>.")
  endif()
  set(${result} ${target} PARENT_SCOPE)
endfunction()

# Sets `result` to the start of a command that builds for `target`, or to nothing. `core` says
# whether the core library is to be PREBUILT or compiled from SOURCE.
function(flashkeep_try_cargo cargo target core result)
  set(${result} "" PARENT_SCOPE)
  cmake_path(GET cargo PARENT_PATH directory)
  find_program(rustc_beside_cargo rustc PATHS ${directory} NO_DEFAULT_PATH NO_CACHE)
  execute_process(
    COMMAND ${rustc_beside_cargo} --print sysroot
    WORKING_DIRECTORY ${ZEPHYR_FLASHKEEP_MODULE_DIR}
    OUTPUT_VARIABLE sysroot OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET
  )
  if(NOT sysroot)
    return()
  endif()

  set(environment ${CMAKE_COMMAND} -E env RUSTC=${rustc_beside_cargo})
  if(core STREQUAL PREBUILT AND EXISTS ${sysroot}/lib/rustlib/${target}/lib)
    set(${result} ${environment} ${cargo} build PARENT_SCOPE)
  elseif(core STREQUAL SOURCE AND EXISTS ${sysroot}/lib/rustlib/src/rust/library/core)
    set(${result} ${environment} RUSTC_BOOTSTRAP=1 ${cargo} build -Zbuild-std=core PARENT_SCOPE)
  endif()
endfunction()

function(flashkeep_cargo_command target result)
  zephyr_get(FLASHKEEP_CARGO)
  if(FLASHKEEP_CARGO)
    find_program(named_cargo ${FLASHKEEP_CARGO} NO_CACHE REQUIRED)
    set(candidates ${named_cargo})
  else()
    # A distribution's toolchain may have the sources that rustup's, ahead of it, lacks.
    find_program(first_cargo cargo PATHS $ENV{HOME}/.cargo/bin NO_CACHE)
    set(candidates ${first_cargo} /usr/bin/cargo)
  endif()

  foreach(core PREBUILT SOURCE)
    foreach(cargo ${candidates})
      if(EXISTS ${cargo})
        flashkeep_try_cargo(${cargo} ${target} ${core} command)
      endif()
      if(command)
        message(STATUS "flashkeep: ${cargo} builds for ${target}")
        set(${result} ${command} PARENT_SCOPE)
        return()
      endif()
    endforeach()
  endforeach()

  message(FATAL_ERROR
    "flashkeep needs Rust 1.85 or later with the target ${target}. With rustup (https://rustup.rs):\n"
    "  rustup target add ${target}\n"
    "Or, on Debian 12 without rustup:\n"
    "  apt install rustc-web cargo-web rust-web-src\n"
  )
endfunction()

function(flashkeep_link_engine)
  flashkeep_rust_target(target)
  flashkeep_cargo_command(${target} command)

  zephyr_get(FLASHKEEP_CARGO_TARGET_DIR)
  set_ifndef(FLASHKEEP_CARGO_TARGET_DIR ${CMAKE_CURRENT_BINARY_DIR}/cargo)
  cmake_path(ABSOLUTE_PATH FLASHKEEP_CARGO_TARGET_DIR BASE_DIRECTORY ${APPLICATION_BINARY_DIR})
  list(JOIN flashkeep_features "," features)
  list(APPEND command
    --package flashkeep-ffi --profile firmware --target ${target}
    --target-dir ${FLASHKEEP_CARGO_TARGET_DIR} --no-default-features --features=${features}
  )

  set(built ${FLASHKEEP_CARGO_TARGET_DIR}/${target}/firmware/libflashkeep_ffi.a)
  set(library ${CMAKE_CURRENT_BINARY_DIR}/libflashkeep_ffi.a)
  configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/run_cargo.cmake.in run_cargo.cmake @ONLY)

  # Cargo knows best what has changed, so it runs in every build.
  add_custom_target(flashkeep_engine
    COMMAND ${CMAKE_COMMAND} -P ${CMAKE_CURRENT_BINARY_DIR}/run_cargo.cmake
    BYPRODUCTS ${library}
    WORKING_DIRECTORY ${ZEPHYR_FLASHKEEP_MODULE_DIR}
    COMMENT "Building the flashkeep engine for ${target}"
  )
  zephyr_library_link_libraries(${library})

  # Rust's object has a note on the stack, so GNU ld warns about each of libgcc's that has none.
  if(NOT CONFIG_ARCH_POSIX)
    zephyr_ld_options(-Wl,-z,noexecstack)
  endif()
endfunction()
