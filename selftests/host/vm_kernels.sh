#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A guest kernel must be found in whatever state an update has left Debian's archive.

# shellcheck source=selftests/support/ktap.sh
. "$LOCKLAB_ROOT/selftests/support/ktap.sh"
# shellcheck source=scripts/debian.sh
. "$LOCKLAB_ROOT/scripts/debian.sh"

# picks NAME ANSWER PACKAGE...
picks() {
	ktap_equal "$1" "$2" "$(printf '%s\n' "${@:3}" | newest_kernel 6.1 cloud-amd64)"
}

old=6.1.0-9-cloud-amd64 new=6.1.0-10-cloud-amd64

picks 'takes the newest, and signed' "linux-image-$new linux-headers-$new" \
	linux-{image,headers}-{$old,$new} linux-image-$new-unsigned
picks 'takes an image that is not signed yet' "linux-image-$new-unsigned linux-headers-$new" \
	linux-image-$old linux-image-$new-unsigned linux-headers-$new
picks 'passes over an image with no headers' "linux-image-$old linux-headers-$old" \
	linux-image-{$old,$new} linux-headers-$old
picks 'passes over headers with no image' "linux-image-$old linux-headers-$old" \
	linux-image-{$old,$new-dbg} linux-headers-{$old,$new}
picks 'takes no other series or flavour' '' \
	linux-{image,headers}-{6.12.1+deb12-cloud-amd64,6.1.0-9-rt-amd64,6.1-cloud-amd64}

ktap_equal 'the latest is the newest of any series, a first release too' \
	'linux-image-7.10+deb13-cloud-amd64 linux-headers-7.10+deb13-cloud-amd64' \
	"$(printf '%s\n' linux-{image,headers}-{{6.12.9,7.10,7.9.12}+deb13-,7.11-,}cloud-amd64 |
	   newest_kernel "$any_series" cloud-amd64)"

# adds NAME ANSWER SOURCE...
adds() {
	ktap_equal "$1" "$2" "$(printf '%s\n' "${@:3}" | backports_source)"
}

adds "backports come from the machine's own mirror" 'deb file:/mirror trixie-backports main' \
	'file:/mirror trixie Debian' 'file:/other trixie-updates Debian'
adds 'and are not added twice' '' \
	'file:/mirror trixie Debian' 'file:/mirror trixie-backports Debian Backports'
adds 'nor to a release that has none' '' 'file:/mirror sid Debian'

ktap_done
