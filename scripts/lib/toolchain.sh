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

# Runs `cargo build` for a target, with whichever Rust can.
cargo_for() {
	local target=$1
	shift
	if has_target "$target"; then
		cargo build --quiet --target "$target" "$@"
	elif has_debian_rust; then
		RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 \
			/usr/bin/cargo build --quiet --target "$target" "$@" -Zbuild-std=core
	else
		echo "Rust cannot build for $target. Run 'rustup target add $target'," >&2
		echo "or on Debian 'apt-get install ${debian_rust[*]}'." >&2
		exit 1
	fi
}

# Other versions write a slightly different header.
has_cbindgen() {
	[[ $(cbindgen --version 2>/dev/null) == "cbindgen 0.29."* ]]
}
