# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# Where an installation goes, and its list of files. Only what is on the list is
# ever removed, so a lab that someone has added stays.

prefix=${PREFIX:-/usr/local}
[[ $prefix == /* ]] || die "PREFIX must be an absolute path, such as \$HOME/.local, not '$prefix'"
target=$(realpath -m -- "${DESTDIR-}$prefix")
manifest=$target/share/locklab/manifest

check_writable() {
	local folder=$target

	until [[ -e $folder ]]; do
		folder=$(dirname "$folder")
	done
	[[ -w $folder ]] || die "you may not write to $folder. Use sudo, or PREFIX=\$HOME/.local"
}

remove_listed_files() {
	local file

	env -C "$target" xargs -d '\n' rm -f -- <"$manifest"
	rm "$manifest"
	for file in "$target"/{lib,libexec,share,share/doc}/locklab "$target"/src/locklab-*; do
		[[ ! -d $file ]] || find "$file" -type d -empty -delete
	done
}

refresh_loader_cache() {
	[[ -n ${DESTDIR-} ]] || ((EUID)) || PATH=$PATH:/sbin ldconfig
}
