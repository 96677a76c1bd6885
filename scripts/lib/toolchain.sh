# What the scripts know about the compilers. Source it from the root of the project.
# shellcheck shell=bash disable=SC2034

target_dir=$(realpath -m "${CARGO_TARGET_DIR:-target}")
firmware_targets=(thumbv7em-none-eabi thumbv6m-none-eabi)
debian_rust=(rustc-web cargo-web rust-web-src)
c_flags=(-std=c11 -Wall -Wextra -Werror -g -Iinclude -Itests/c)

# The Rust on the PATH has a prebuilt `core` for the target, as after `rustup target add`.
has_target() {
	compgen -G "$(rustc --print target-libdir --target "$1")/libcore-*.rlib" >/dev/null
}

# Debian's Rust is there with its sources, so it can build `core` itself.
has_debian_rust() {
	[[ -x /usr/bin/rustc && -x /usr/bin/cargo ]] &&
		[[ -d $(/usr/bin/rustc --print sysroot)/lib/rustlib/src/rust/library/core ]]
}

# Other versions write a slightly different header.
has_cbindgen() {
	[[ $(cbindgen --version 2>/dev/null) == "cbindgen 0.29."* ]]
}
