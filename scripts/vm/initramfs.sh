# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# Assembles everything that the guest will see.

# Quotes for busybox's shell, which does not know all of bash's %q.
quote() {
	local word

	for word; do
		printf " '%s'" "${word//\'/\'\\\'\'}"
	done
}

quote_paths() {
	local path

	for path; do
		quote "$(guest_path "$path")"
	done
}

stage_system() {
	local busybox

	mkdir -p "$stage"/{bin,dev,etc,home/{alice,bob},lib,locklab,proc,root,run,sys,tmp,usr/{bin,lib,lib64}}
	busybox=$("$scripts/vm/busybox" "$arch")
	place_with_libraries "$busybox" /bin/busybox
	ln -s ../../bin/busybox "$stage/usr/bin/env"
	place "$scripts/vm/init" /init
	stage_drivers
	stage_terminfo
	printf '%s\n' root:x:0:0::/root:/bin/sh alice:x:1000:1000::/home/alice:/bin/sh \
		bob:x:1001:1001::/home/bob:/bin/sh >"$stage/etc/passwd"
	printf '%s\n' root:x:0: alice:x:1000: bob:x:1001: >"$stage/etc/group"
}

stage_locklab() {
	local file part

	build_modules
	stage_modules

	"$scripts/compile/programs" userspace "$arch"
	for part in bin/locklab lib/locklab lib/liblocklab.so{.1,}; do
		place_with_libraries "$userspace_out/$part" "/usr/local/$part"
	done

	# The kinds that the checker loads need no libraries.
	place "$userspace_out/libexec/locklab" /usr/local/libexec/locklab
	for file in "$userspace_out"/libexec/locklab/*; do
		[[ ! -f $file ]] || place_libraries "$file"
	done
}

stage_callers_files() {
	local path program=${command[0]-} interpreter

	for path in "${adds[@]}"; do
		case $(guest_path "$path")/ in
		// | /proc/* | /sys/* | /dev/) die "--add: the guest has its own '$path'" ;;
		esac
		place_with_libraries "$path" "$(guest_path "$path")"
	done

	# Naming a program by its path gives it to the guest; /bin is busybox's.
	[[ $program == */* && $program != /bin/* && -f $program ]] || return 0
	path=$(guest_path "$program")
	[[ -e $stage$path ]] || place_with_libraries "$program" "$path"
	interpreter=$(LC_ALL=C sed -nE '1s|^#! *(/[^ ]+).*|\1|p; q' <"$program")
	if [[ $interpreter != /bin/sh && -f $interpreter && ! -e $stage$interpreter ]]; then
		place_with_libraries "$interpreter" "$interpreter"
	fi
}

# What init is to do, as shell.
stage_job() {
	{
		echo "export$(quote LOCKLAB_KERNEL="$kernel" LOCKLAB_HOST_CORES="$(nproc)" \
			LOCKLAB_EMULATED="$emulated")"
		echo "leaks=$leaks interactive=$interactive give_stdin=$give_stdin"
		((!interactive)) || echo "export$(quote TERM="${TERM:-vt100}")"
		echo "set --$(quote "$PWD" "${command[@]}")"
		echo "collect_files() { collect$(quote_paths "${gets[@]}"); }"
		echo "mount_shares() { share$(quote_paths "${shares[@]}"); }"
	} >"$stage/locklab/job"
	((!debugged)) || : >"$stage/locklab/debugged"
}

make_initramfs() {
	local mask

	stage=$run/root
	mkdir -m 755 "$stage"
	stage_system
	if ((${#command[@]} == 0 && !interactive)); then
		cat >"$stage/locklab/input"
		command=(sh /locklab/input)
	fi
	stage_job

	# No other build may replace a file while it is being copied.
	(
		lock_build
		stage_locklab
		stage_callers_files
	) </dev/null

	# The guest's ordinary users must get in, whatever the caller's umask.
	mask=$(umask)
	((!(mask & 055))) || chmod -R a+rX "$stage"
	(cd "$stage" && find . -print0 | cpio --quiet -0 -o -H newc -R 0:0) >"$run/initramfs"
	rm -rf "$stage"
}
