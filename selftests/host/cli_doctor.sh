#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# "locklab doctor", on made-up machines that each have one thing wrong.

# shellcheck source=selftests/support/ktap.sh
. "$LOCKLAB_ROOT/selftests/support/ktap.sh"
# shellcheck source=selftests/support/cli.sh
. "$LOCKLAB_ROOT/selftests/support/cli.sh"

root=$scratch/root

# put FILE TEXT
put() {
	mkdir -p "$(dirname "$root/$1")"
	printf '%b' "$2" >"$root/$1"
}

# A machine on which the module could be loaded.
unloaded() {
	rm -rf "$root"
	put proc/sys/kernel/osrelease "${1:-6.12.0}\n"
	put proc/modules ''
	put proc/mounts 'none /sys/kernel/debug debugfs rw 0 0\n'
	put sys/kernel/debug/file ''
	put sys/kernel/security/lockdown '[none] integrity confidentiality\n'
	put lib/modules/6.12.0/build/Makefile ''
}

loaded() {
	unloaded
	put sys/module/locklab/refcnt 0
	put dev/locklab ''
}

# finds NAME STATUS TOPICS PART: just these topics are amiss, and the text has PART.
finds() {
	locklab doctor --root "$root" --json >"$scratch/out"
	ktap_equal "$1" "$2 $3 true" "$? $(jq -r --arg part "$4" '
		[.findings[] | select(.status != "ok" and .topic != "guest" and .topic != "compiler")] |
		"\(map(.topic) | join(",")) \(map(.text) | join(" ") | contains($part))"' "$scratch/out")"
}

loaded
finds healthy_machine_is_ready 0 '' ''
unloaded
finds unloaded_module 2 module insmod
expect a_guest_is_offered 2 scripts/locklab-vm locklab doctor --root "$root"
unloaded 6.12.1
finds missing_headers 2 module,headers linux-headers-6.12.1
unloaded 6.6.87.2-microsoft-standard-WSL2
finds wsl 2 module,headers WSL
unloaded 6.10.14-linuxkit
finds docker_on_a_mac 2 module,headers Mac
unloaded 5.15.0
finds old_kernel 2 module,kernel,headers '6.1 or later'
unloaded; rm -r "$root/proc/sys"
finds not_linux 2 system,module 'not Linux'
unloaded; rm "$root/proc/modules"
finds kernel_with_no_modules 2 module,loading 'no modules'
unloaded; put proc/sys/kernel/modules_disabled '1\n'
finds loading_switched_off 2 module,loading modules_disabled
unloaded; put .dockerenv ''
finds container 2 module,container --device

secure_boot=sys/firmware/efi/efivars/SecureBoot-8be4df61-93ca-11d2-aa0d-00e098032b8c
unloaded; put $secure_boot '\x06\x00\x00\x00\x01'
finds secure_boot_on 2 module,signing 'Secure Boot'
unloaded; put $secure_boot '\x06\x00\x00\x00\x00'
finds secure_boot_off 2 module ''
unloaded; put sys/module/module/parameters/sig_enforce 'Y\n'
finds signatures_enforced 2 module,signing signed

loaded; rm "$root/dev/locklab"
finds missing_device 2 device devtmpfs
if ((EUID)); then
	loaded; chmod 0 "$root/dev/locklab"
	finds forbidden_device 2 device 'may not open'
else
	ktap_skip forbidden_device 'root may open anything; the guest tests cover it'
fi
loaded; put proc/mounts ''
finds debugfs_unmounted 0 debugfs 'mount -t debugfs'
loaded; put sys/kernel/security/lockdown 'none [integrity] confidentiality\n'
finds debugfs_under_lockdown 0 debugfs lockdown
loaded; put proc/sys/kernel/io_uring_disabled '2\n'
finds io_uring_disabled 0 io_uring sysctl
loaded; put proc/self/status 'Name:\tsh\nSeccomp:\t2\n'
finds io_uring_under_seccomp 0 io_uring seccomp

ktap_done
