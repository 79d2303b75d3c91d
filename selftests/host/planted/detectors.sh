#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Each of the kernel's detectors makes locklab-vm exit 125. Every bug gets a
# guest of its own, so that one report cannot stand in for another.

# shellcheck source=selftests/support/ktap.sh
. "$LOCKLAB_ROOT/selftests/support/ktap.sh"

# plant KERNEL BUG [OPTION]...: sets status and log.
plant() {
	# shellcheck disable=SC2016 # the guest's shell expands it
	log=$("$LOCKLAB_ROOT/scripts/locklab-vm" --kernel "$1" "${@:3}" --timeout 180 \
		--lock "$LOCKLAB_ROOT/selftests/host/planted/planted.c" -- sh -c '
			[ -z "$1" ] || echo "$1" | tee /sys/module/locklab_planted_*/parameters/bug
		' sh "$2" 2>&1)
	status=$?
}

# catches DETECTOR REPORT KERNEL BUG [OPTION]...
catches() {
	plant "${@:3}"
	if ((status == 125)) && grep -qE "the kernel reported: .*($2)" <<<"$log"; then
		ktap_pass "$1 fails a run on $3"
	else
		ktap_fail "$1 fails a run on $3" "status $status" "$log"
	fi
}

for kernel in debug up kcsan; do
	plant $kernel '' --leaks
	ktap_equal "with no bug, $kernel is clean" 0 "$status"
done

catches lockdep 'circular locking' debug lock-order
catches lockdep 'circular locking' up lock-order
catches "lockdep's check of nesting" 'Invalid wait context' debug wait-context
catches 'sleep-in-atomic checking' 'sleeping function' debug sleep-in-atomic
catches KASAN 'KASAN: slab-use-after-free' debug use-after-free
catches UBSAN 'UBSAN: shift' debug shift
catches kmemleak 'suspected memory leaks' debug leak --leaks
catches 'object debugging' 'ODEBUG: free active' debug pending-timer
catches 'list debugging' 'list_add double add' debug double-add
catches 'the RCU stall detector' 'rcu: INFO' debug stall \
	--append 'nosoftlockup rcupdate.rcu_cpu_stall_timeout=5'
catches 'the soft-lockup detector' 'soft lockup' debug stall \
	--append 'watchdog_thresh=4 rcupdate.rcu_cpu_stall_suppress=1'
catches 'the hung-task detector' 'blocked for more than' debug hang \
	--append sysctl.kernel.hung_task_timeout_secs=5
catches KCSAN 'KCSAN: data-race' kcsan race

ktap_done
