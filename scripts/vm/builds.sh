# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# Which file on the host is the module that a guest has loaded. $run/modules has
# NAME.ko, as it was at the boot, and NAME.rebuilt, a link to where --build puts it.

# for_symbols FILE.ko
# Prints the path of a copy whose sections all start at 0. The linker gives some of
# them an address, which means nothing in a module, and gdb then confuses them all.
for_symbols() {
	local copy

	copy=$run/modules/$(md5sum <"$1" | head -c 32).symbols
	[[ -e $copy ]] || "${binutils}objcopy" --change-section-address '*=0' -- "$1" "$copy" || return
	printf '%s\n' "$copy"
}

# loaded_build NAME DIGEST
loaded_build() {
	local file

	for file in "$run/modules/$1".{ko,rebuilt}; do
		[[ -f $file && ($2 == booted || $(md5sum <"$file") == "$2 "*) ]] || continue
		for_symbols "$file"
		return
	done
	return 1
}

# possible_builds NAME DIGEST
# A newer build may have gone in by insmod, which leaves no note.
possible_builds() {
	local rebuilt=$run/modules/$1.rebuilt

	loaded_build "$1" "$2" || return 0
	[[ ! $rebuilt -nt $run/modules/$1.ko ]] || for_symbols "$rebuilt" || true
}
