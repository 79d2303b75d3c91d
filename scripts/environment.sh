# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# Where things live, and how to speak to the user. Every script starts here.

set -euo pipefail
shopt -s nullglob inherit_errexit
unset CDPATH

# A calling make's variables, such as KERNEL, would change what kbuild does.
unset MAKEFLAGS MFLAGS MAKELEVEL MAKEOVERRIDES

scripts=$(dirname "$(realpath "${BASH_SOURCE[0]}")")
root=$(dirname "$scripts")
cache=$(realpath -m "${XDG_CACHE_HOME:-$HOME/.cache}/locklab")

# An installed copy is PREFIX/share/locklab. It has no Makefile, and this
# machine's programs are ready in PREFIX.
installed_in=''
[[ -f $root/Makefile ]] || installed_in=$(realpath "$root/../..")

if [[ -n ${LOCKLAB_BUILD-} ]]; then
	build=$(realpath -m "$LOCKLAB_BUILD")
elif [[ -w $root && -z $installed_in ]]; then
	build=$root/build
else
	build=$cache/build
fi

# Architectures go by their Debian names.
case $(uname -m) in
aarch64) host_arch=arm64 ;;
*) host_arch=amd64 ;;
esac
declare -A triplet=([amd64]=x86_64-linux-gnu [arm64]=aarch64-linux-gnu
		    [i386]=i686-linux-gnu)

say() {
	printf 'locklab: %s\n' "$*" >&2
}

die() {
	say "$@"
	exit 2
}

have() {
	command -v "$1" >/dev/null
}

version() {
	sed -n 's/^#define LL_VERSION.*"\(.*\)"/\1/p' "$root/module/include/locklab/version.h"
}

# list_sources PATH...
# Prints the files under PATHs of the source tree. Hidden ones are an editor's,
# and the rest of those left out come from a build in the tree.
list_sources() {
	env -C "$root" find "$@" -name '.*' -prune -o ! -type d \
		! -name '*.o' ! -name '*.mod' ! -name '*.mod.c' ! -name '*~' -print | LC_ALL=C sort
}

# copy_sources FOLDER PATH...
copy_sources() {
	mkdir -p "$1"
	list_sources "${@:2}" | tar -c -C "$root" --verbatim-files-from -T - |
		tar -x --no-same-owner -C "$1"
}

# Whether make can take the path as a word of a rule.
make_safe() {
	[[ $1 != *[^a-zA-Z0-9_./+-]* ]]
}

# Where the programs for an architecture are built.
programs_folder() {
	if [[ $1 == "$host_arch" ]]; then
		printf '%s\n' "${installed_in:-$build}"
	else
		printf '%s\n' "$build/$1"
	fi
}

# Holds the build folder, for this script and those it calls, on descriptor 9.
lock_build() {
	[[ ${LOCKLAB_BUILD_HELD-} != "$build" ]] || return 0
	mkdir -p "$build"
	exec 9>"$build/.lock"
	flock 9
	export LOCKLAB_BUILD_HELD=$build
}

# cached ENTRY COMMAND...
# Unless the cache has the folder ENTRY, runs COMMAND with an empty folder to
# fill as its last argument. The rename makes an entry whole or absent, however
# the work is interrupted. Prints the entry's path.
cached() {
	local entry=$cache/$1
	shift
	[[ -d $entry ]] || (
		mkdir -p "${entry%/*}"
		exec 6>"$entry.lock"
		flock -n 6 || {
			say "waiting for another process to finish $entry"
			flock 6
		}
		[[ ! -d $entry ]] || exit 0
		rm -rf "$entry.partial"
		mkdir "$entry.partial"
		"$@" "$entry.partial"
		mv "$entry.partial" "$entry"
	) </dev/null >&2
	printf '%s\n' "$entry"
}
