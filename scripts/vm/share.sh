# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# --share: a virtiofsd for each folder, shut into that folder. Links are followed
# by the guest, among its own files.

check_share() {
	[[ -d $1 ]] || die "--share: there is no folder '$1'"
	case $(guest_path "$1")/ in
	// | /etc/ | /run/ | /usr/ | /usr/local/ | /usr/share/ | /dev/ | /dev/pts/* | /proc/* | /sys/* | \
	/bin/* | /lib/* | /lib64/* | /usr/bin/* | /usr/lib/ | /usr/lib64/ | /usr/lib/*-linux-gnu/ | \
	/usr/local/bin/ | /usr/local/lib/ | /locklab/*)
		die "--share: the guest needs its own '$1'. Share a folder of yours." ;;
	esac
}

# Sets server, the command that serves the folder on descriptor 6. A path could have
# a comma, which ends an option; and a relative one would be taken from the host's root.
choose_server() {
	local program old=0 folder=/proc/self/fd/6/.

	"$scripts/setup" share
	program=$(first_file "${virtiofsd_paths[@]}")
	[[ $("$program" --help 2>&1) == *--shared-dir* ]] || old=1
	if ((old)); then
		server=("$program" -o "source=$folder,cache=none,sandbox=chroot,log_level=err")
	else
		server=("$program" --shared-dir="$folder" --cache=never --sandbox=chroot
			--log-level=error)
	fi
	server+=(--rlimit-nofile=0)
	((EUID)) || return 0

	# To shut itself in it must be root, which a user is in a namespace of their own.
	unshare -rm true 2>/dev/null ||
		die "--share needs a user namespace, and this machine refuses one ('unshare -rm')." \
		    "Ask its administrator, or copy files with --add and --get."
	if ((old)); then
		# It writes a file under /run, and stops if it cannot leave the user's groups.
		"$scripts/compile/programs" userspace
		ln -s "$(programs_folder "$host_arch")/libexec/locklab/keep-groups.so" "$sockets"
		server=(sh -c 'mount -n -t tmpfs tmpfs /var/run && exec "$@"' -
			env LD_PRELOAD="$sockets/keep-groups.so" "${server[@]}")
	fi
	server=(unshare -rm "${server[@]}")
}

# start_shares: to be called last before QEMU, as each server waits for it.
start_shares() {
	local i socket

	((${#shares[@]})) || return 0
	machine+=(-object "memory-backend-memfd,id=memory,size=$memory,share=on"
		  -machine memory-backend=memory)
	for i in "${!shares[@]}"; do
		socket=$sockets/share$i
		(
			# It keeps a descriptor for every file that the guest has seen.
			ulimit -n hard
			exec setpriv --pdeathsig KILL "${server[@]}" --socket-path="$socket" 6<"${shares[i]}"
		) </dev/null &>"$run/share-errors" 5>&- &
		until [[ -S $socket ]]; do
			kill -0 $! 2>/dev/null ||
				die "--share: virtiofsd cannot serve '${shares[i]}': $(<"$run/share-errors")"
			sleep 0.02
		done
		disown
		machine+=(-chardev "socket,id=share$i,path=$socket"
			  -device "vhost-user-fs-pci,chardev=share$i,tag=share$i")
	done
}
