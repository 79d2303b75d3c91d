# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# Unpacks Debian packages without installing them. The apt state is our own, so
# any architecture can be had, with no root and no change to the machine.

# private_apt ARCH apt-get|apt-cache ARGUMENT...
private_apt() {
	local arch=$1 tool=$2 state=$cache/apt/$1
	shift 2
	"$tool" -c "$scripts/apt.conf" \
		-o APT::Architecture="$arch" -o APT::Architectures::="$arch" \
		-o Dir::State::Lists="$state/lists" -o Dir::State::status=/dev/null \
		-o Dir::Cache="$state" -o APT::Sandbox::User="$(id -un)" "$@"
}

# Old lists name versions that the archive no longer has.
refresh_lists() {
	local state=$cache/apt/$1

	command -v apt-get >/dev/null ||
		die "there is no apt here to fetch guests with. Install a static busybox," \
		    "and name a kernel build tree with --kernel DIR (see docs/guests.md)."
	mkdir -p "$state/lists/partial"
	(
		flock 5
		[[ -z $(find "$state" -maxdepth 1 -name fresh -mmin -60) ]] || exit 0
		if private_apt "$1" apt-get -qq update --error-on=any; then
			touch "$state/fresh"
		else
			say "going on with the package lists at hand"
		fi
	) 5>"$state/refresh.lock" >&2
}

# dependencies ARCH PACKAGE PATTERN
dependencies() {
	{ private_apt "$1" apt-cache depends "$2" 2>/dev/null || true; } |
		awk -v pattern="$3" '$1 == "Depends:" && $2 ~ pattern { print $2 }'
}

# package_names ARCH PATTERN
package_names() {
	private_apt "$1" apt-cache search --names-only "$2" | cut -d' ' -f1
}

# newest_kernel SERIES FLAVOUR-ARCH: of the package names on stdin, prints the
# newest image and headers that belong together, or nothing.
#
# The meta-packages will not do. A new kernel's signed image comes later than its
# headers, and until then they name an old one whose headers may have gone.
newest_kernel() {
	local names headers image

	names=$(sort -rV)
	for headers in $names; do
		[[ $headers == "linux-headers-$1".*-"$2" ]] || continue
		for image in "${headers/headers/image}"{,-unsigned}; do
			grep -qxF "$image" <<<"$names" || continue
			echo "$image $headers"
			return
		done
	done
}

# unpack ARCH FOLDER PACKAGE...
unpack() (
	local arch=$1 deb

	mkdir -p "$2"
	cd "$2" || exit
	shift 2
	refresh_lists "$arch"
	private_apt "$arch" apt-get -qq download "$@" || die "could not download $*"
	for deb in *.deb; do
		dpkg-deb -x "$deb" .
		rm "$deb"
	done
)
