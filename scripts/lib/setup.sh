# Installs what the lints and tests need and this machine lacks.
# shellcheck shell=bash disable=SC2154

python_tools=$target_dir/python-tools
PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin

has() {
	command -v "$1" >/dev/null
}

apt_install() {
	local as_root=()
	if ! has apt-get; then
		echo "Install what Debian calls $*, then run this again." >&2
		exit 1
	fi
	[[ $EUID -eq 0 ]] || as_root=(sudo)
	"${as_root[@]}" apt-get update -qq
	"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
		apt-get install -qq --no-install-recommends "$@" >/dev/null
}

has_newlib() {
	has arm-none-eabi-gcc && [[ -f $(arm-none-eabi-gcc -print-file-name=librdimon.a) ]]
}

install_system_packages() {
	local missing=()
	has cc || missing+=(gcc libc6-dev)
	has git || missing+=(git)
	has clang-format || missing+=(clang-format)
	# One of the benchmark's peers runs bindgen.
	has clang || compgen -G '/usr/lib/llvm-*/lib/libclang.so' >/dev/null || missing+=(clang)
	has qemu-system-arm || missing+=(qemu-system-arm)
	has_newlib || missing+=(gcc-arm-none-eabi libnewlib-arm-none-eabi)
	python3 -c 'import ensurepip' 2>/dev/null || missing+=(python3 python3-venv)
	has cargo || missing+=("${debian_rust[@]}" rustfmt-web rust-web-clippy)
	[[ ${#missing[@]} -eq 0 ]] || apt_install "${missing[@]}"
}

install_rust_lints() {
	if cargo fmt --version &>/dev/null && cargo clippy --version &>/dev/null; then
		return
	elif has rustup; then
		rustup component add rustfmt clippy
	else
		apt_install rustfmt-web rust-web-clippy
	fi
}

# FLASHKEEP_RUST=debian leaves rustup alone, for machines where it cannot download.
install_rust_targets() {
	local target
	for target in "${firmware_targets[@]}"; do
		if has_target "$target" || has_debian_rust; then
			continue
		elif [[ ${FLASHKEEP_RUST:-} != debian ]] && has rustup && rustup target add "$target"; then
			continue
		fi
		apt_install "${debian_rust[@]}"
	done
}

install_tools() {
	if ! has_cbindgen; then
		# Unoptimised, it builds in a fraction of the time and is still quick.
		cargo install --quiet --debug --locked cbindgen --version ^0.29
	fi
	if ! cmp -s scripts/requirements.txt "$python_tools/requirements.txt"; then
		python3 -m venv "$python_tools"
		"$python_tools/bin/pip" install --quiet --disable-pip-version-check \
			-r scripts/requirements.txt
		cp scripts/requirements.txt "$python_tools"
	fi
}

setup() {
	install_system_packages
	install_rust_lints
	install_rust_targets
	install_tools
}
