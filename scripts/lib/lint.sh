# The lints, over every file that is not ignored.
# shellcheck shell=bash disable=SC2154

# Lists the files that match git's patterns, also in a tree that is no git checkout.
files() {
	local index=$target_dir/empty.git
	[[ -d $index ]] || git init --quiet --bare "$index"
	git --git-dir="$index" --work-tree=. ls-files --others --exclude-standard -- "$@"
}

python_files() {
	files '*.py'
	files | xargs grep -l '^#!/usr/bin/env python3' | grep -v '\.py$'
}

lint_rust() {
	local manifest
	files '*.rs' | xargs rustfmt --check --edition 2024
	cargo clippy --quiet --locked --workspace --all-targets --all-features -- -D warnings
	cargo clippy --quiet -p flashkeep-ffi --no-default-features --profile firmware -- -D warnings
	for manifest in $(files 'bench/Cargo.toml' 'fuzz/Cargo.toml' 'samples/*Cargo.toml'); do
		# The `zephyr` crate compiles only inside a Zephyr build.
		if ! grep -q '^zephyr\b' "$manifest"; then
			# Clippy links nothing, so libFuzzer need not be compiled.
			CUSTOM_LIBFUZZER_PATH=/unused/libfuzzer.a cargo clippy --quiet \
				--manifest-path "$manifest" --target-dir "$target_dir" --all-targets -- -D warnings
		fi
	done
}

# Each C program is also built with warnings as errors: by the tests here, or by twister.
lint_c() {
	files '*.c' '*.h' | xargs clang-format --dry-run --Werror
	scripts/header --check
	zephyr/scripts/check_layers
	# Each header that needs no Zephyr compiles alone, as C and as C++.
	local alone=(include/flashkeep/to_errno.h)
	mapfile -t -O 1 alone < <(grep -l 'Generated from ffi/src' include/flashkeep/*.h)
	"${CC:-cc}" "${c_flags[@]}" -std=c99 -Wpedantic -fsyntax-only "${alone[@]}"
	arm-none-eabi-g++ -Wall -Wextra -Werror -Iinclude -fsyntax-only "${alone[@]}"
}

lint_python() {
	python_files | xargs "$python_tools/bin/ruff" check --quiet
	python_files | xargs "$python_tools/bin/ruff" format --quiet --diff
	python_files | grep -Ev '(^|/)(tests|pytest)/|(^|/)(test_[^/]*|conftest)\.py$' |
		xargs "$python_tools/bin/mypy" --no-error-summary
}
