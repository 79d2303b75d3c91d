# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# --gdb: QEMU's debugging stub, and a script that attaches to it with symbols.
# gdb cannot take every path, so it is given only links in $sockets.

offer_debugger() {
	local origin number=0

	machine+=(-chardev "socket,id=gdb,path=$sockets/stub,server=on,wait=off" -gdb chardev:gdb)

	# The kernel stays where its symbols say, is mapped while a program runs, and
	# does not take a stop at a breakpoint for a stall.
	arguments+=' nokaslr nopti nosoftlockup rcupdate.rcu_cpu_stall_suppress=1'
	arguments+=' sysctl.kernel.hung_task_timeout_secs=0'

	ln -s "$run" "$sockets/run"
	ln -s "$scripts/vm/symbols" "$sockets"
	{
		if readelf -S "$tree/vmlinux" 2>/dev/null | grep -F .symtab >/dev/null; then
			ln -s "$tree/vmlinux" "$sockets"
			echo "file $sockets/vmlinux"
		fi
		for origin in "$tree" "$PWD" "${modules[@]}" "$root"; do
			[[ -d $origin ]] || continue
			ln -s "$(realpath -- "$origin")" "$sockets/source$((++number))"
			echo "directory $sockets/source$number"
		done
		cat <<-EOF
			define locklab-symbols
			shell $sockets/symbols $sockets $binutils
			source $sockets/symbols.gdb
			end
			document locklab-symbols
			Read the modules' symbols again, after "reload" in the guest.
			end
			shell $sockets/symbols --wait $sockets
			target remote $sockets/stub
			locklab-symbols
			shell echo go 1<>$sockets/control
		EOF
	} >"$sockets/gdb"

	say "to attach, run in another terminal: gdb${binutils:+-multiarch} -q -x $sockets/gdb"
	((interactive)) || say "the command starts when gdb has attached and you say 'continue'."
}
