# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154
# What can be learnt from, and done with, a kernel's tree.

default_kernel=6.12
[[ $host_arch == amd64 ]] || default_kernel=arm64

# use_kernel NAME|DIR
# Sets tree, arch, and the folders for this kernel's modules (module_out) and
# for its architecture's programs (userspace_out).
use_kernel() {
	tree=$("$scripts/kernel/tree" "$1")

	if configured ARM64; then
		arch=arm64
	elif configured X86_64; then
		arch=amd64
	else
		die "'$1' is neither an x86-64 nor an arm64 kernel"
	fi

	if [[ $tree == "$cache"/kernels/* ]]; then
		module_out=$build/module/${tree##*/}
	else
		module_out=$build/module/tree-$(sha256sum <<<"$tree" | head -c 8)
	fi
	userspace_out=$(programs_folder "$arch")
}

configured() {
	grep -qx "CONFIG_$1=y" "$tree/.config"
}

kernel_image() {
	local image

	for image in "$tree"/{vmlinuz,arch/x86/boot/bzImage,arch/arm64/boot/Image}; do
		[[ ! -f $image ]] || { printf '%s\n' "$image"; return; }
	done
	die "'$tree' has no kernel image to boot: run make there first"
}

# kbuild FOLDER [VARIABLE=VALUE]...
# Builds the external module in FOLDER. Kbuild cannot take a path with a space,
# so folders go by descriptor, and the messages are cleaned of that.
kbuild() {
	local folder=$1 options=(-s -j"$(nproc)" M=/proc/self/fd/8)
	local -A kernel_arch=([amd64]=x86 [arm64]=arm64)
	shift

	"$scripts/setup" module "cross-$arch"
	[[ $arch == "$host_arch" ]] ||
		options+=(ARCH="${kernel_arch[$arch]}" CROSS_COMPILE="${triplet[$arch]}-")
	make_safe "$tree" || options+=({CURDIR,abs_srctree,abs_objtree}"=/proc/self/cwd")

	make -C "$tree" "${options[@]}" CONFIG_DEBUG_INFO_BTF_MODULES= \
		KCFLAGS=-fmacro-prefix-map=/proc/self/fd/8/= "$@" modules 8<"$folder" 2>&1 |
		sed -u -E '/^make(\[[0-9]+\])?: \*\*\* .*(Error [0-9]+|Waiting for.*)$/d
			   s|/proc/self/fd/8/||g' >&2
}
