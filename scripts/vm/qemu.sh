# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154
# Runs QEMU. It works in the run's folder, as its options cannot take any path.

# Sets machine, the QEMU command without an accelerator, and the kernel's arguments.
describe_machine() {
	local image

	image=$(kernel_image)
	ln -s "$image" "$run/kernel"
	if [[ $arch == arm64 ]]; then
		machine=(qemu-system-aarch64 -M 'virt,gic-version=max') arguments=console=ttyAMA0
	else
		# The default machine computes its interrupt routes in ACPI code, which
		# can time out on a debug kernel. Hotplug slots are more such code.
		machine=(qemu-system-x86_64 -M 'q35,sata=off,smbus=off'
			 -global ICH9-LPC.acpi-pci-hotplug-with-bridge-support=off)
		arguments='console=ttyS0 tsc=reliable no_timer_check'
	fi
	machine+=(-nodefaults -no-user-config -nic none -display none -no-reboot -kernel kernel)
}

# /dev/kvm can open and still run nothing, as under some nested hypervisors. So
# see whether the kernel gets to speak, and remember that until the next reboot.
kvm_works() {
	local verdict

	[[ $arch == "$host_arch" && -r /dev/kvm && -w /dev/kvm ]] || return 1
	verdict=$cache/kvm/$(</proc/sys/kernel/random/boot_id)
	if [[ ! -s $verdict ]]; then
		env -C "$run" timeout -s KILL --foreground 5 "${machine[@]}" -accel kvm -cpu host \
			-m 512M -append "$arguments panic=-1" -serial file:probe </dev/null &>/dev/null || true
		mkdir -p "$cache/kvm"
		grep -cs 'Linux version' "$run/probe" >"$run/verdict" || echo 0 >"$run/verdict"
		mv "$run/verdict" "$verdict"
	fi
	[[ $(<"$verdict") != 0 ]]
}

choose_accelerator() {
	emulated=1
	if [[ ${LOCKLAB_ACCEL-} == kvm ]] || { [[ ${LOCKLAB_ACCEL-} != tcg ]] && kvm_works; }; then
		machine+=(-accel kvm -cpu host) emulated=0
	elif [[ $arch == arm64 ]]; then
		machine+=(-accel 'tcg,thread=multi' -cpu cortex-a72)
	else
		# QEMU 7 can leave a CPU running code that another has since patched,
		# which ends in "Oops: int3". Linux patches itself most while it
		# boots, so it boots on one CPU and init starts the others.
		arguments+=' maxcpus=1 noreplace-smp'

		# Linux trusts this model's clock, which saves seconds of calibrating
		# each late CPU. An emulator has none of the model's speculation bugs.
		machine+=(-accel 'tcg,thread=multi' -cpu 'qemu64,vendor=GenuineIntel,family=6,model=15')
		arguments+=' mitigations=off'
	fi
}

follow() {
	exec setpriv --pdeathsig TERM tail -c +1 -f -s 0.05 --pid="$qemu" "$1"
}

# Sets qemu_status. The guest writes to files that tail follows, since a pipe
# with a slow reader would stop the guest in the middle of a measurement.
run_guest() {
	local port number=0 input=/dev/null followers=()

	machine+=(-smp "$cpus" -m "$memory" -initrd initramfs -serial file:log
		  -append "$arguments loglevel=5 panic=-1 oops=panic softlockup_panic=1$append"
		  -device 'virtio-serial-pci,max_ports=4')
	for port in stdout stderr result; do
		: >"$run/$port"
		machine+=(-chardev "file,id=$port,path=$port,append=on"
			  -device "virtserialport,chardev=$port,nr=$((++number))")
	done
	if ((interactive)); then
		input=/dev/stdin
		machine+=(-chardev 'stdio,id=shell,signal=off' -device 'virtconsole,chardev=shell')
	fi
	: >"$run/log"

	if [[ -n ${LOCKLAB_VM_LOCK-} ]]; then
		exec 5>>"$LOCKLAB_VM_LOCK"
		flock 5
	fi
	# The parent-death signal ends the guest even if this script is killed.
	env -C "$run" setpriv --pdeathsig TERM timeout --foreground -k 5 "$timeout" \
		"${machine[@]}" <"$input" 2>"$run/qemu-errors" &
	qemu=$!
	exec 5>&-

	follow "$run/stdout" &
	followers+=($!)
	follow "$run/stderr" >&2 &
	followers+=($!)

	qemu_status=0
	wait "$qemu" || qemu_status=$?
	wait "${followers[@]}" || true
}
