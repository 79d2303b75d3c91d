# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154
# What differs between distributions: packages' names, and where they put things.

# The separate program, and then the older one that came with QEMU up to 7.2.
virtiofsd_paths=(/usr/libexec/virtiofsd /usr/lib/virtiofsd /usr/lib/qemu/virtiofsd)

# how_to_install PACKAGE...
# Prints a sentence with the command that installs what Debian calls PACKAGEs.
how_to_install() {
	local column=0 manager

	for manager in 'apt-get install' 'dnf install' 'pacman -S --needed' 'zypper install'; do
		column=$((column + 1))
		have "${manager%% *}" || continue
		awk -v column=$column -v manager="$manager" -v wanted="$*" '
			!/^#/ { name[$1] = $column }
			END {
				printf "Run: sudo %s", manager
				count = split(wanted, package)
				for (i = 1; i <= count; i++) {
					word = package[i] in name ? name[package[i]] : package[i]
					if (!said[word]++)
						printf " %s", word
				}
				print ""
			}' "$scripts/package-names"
		return
	done
	echo "Install what Debian calls: $*"
}
