#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# "locklab run" on the real module.

# shellcheck source=selftests/support/ktap.sh
. ./support/ktap.sh
# shellcheck source=selftests/support/cli.sh
. ./support/cli.sh

out=$scratch/out

for path in kernel ioctl; do
	locklab run spin,ticket,mcs,two-phase,semaphore --threads 1,2,8 --time 20ms \
		--path $path --json >"$out"
	holds "five_primitives_are_right_on_the_${path}_path" "$out" "
		$? == 0 and .machine.emulated == ($LOCKLAB_EMULATED == 1) and (.results | length == 15 and
		any(.acquisitions > 0) and
		all(.path == \"$path\" and .verdict == \"ok\" and .lost_updates == 0) and
		all(select(.kind == \"ticket\" or .kind == \"mcs\") | .max_passed < .threads))"

	locklab run semaphore,rwlock,cond,monitor,barrier,event-counter,mailbox --threads 3 \
		--iterations 10 --permits 2 --reads 50 --capacity 2 --path $path --json >"$out"
	holds "every_family_makes_its_passes_on_the_${path}_path" "$out" \
		'.results | length == 7 and all(.verdict == "ok" and .passes == 30)'

	expect "deadlock_ends_the_run_on_the_${path}_path" 1 deadlocked \
		locklab run alternation --threads 1 --iterations 2 --path $path
	ktap_check "no_lock_loses_updates_on_the_${path}_path" \
		until_verdict lost-updates none --hold 20us --path $path
done

locklab run futex,two-phase --threads 1,4 --time 20ms --hold 1us --path mmap --json >"$out"
holds mapped_locks_are_right_and_counted "$out" \
	'.results | length == 4 and all(.verdict == "ok" and .acquisitions == .passes)'
locklab run ticket,dekker,semaphore,rwlock --iterations 50 --hold 1us --path uring --json >"$out"
holds every_pass_is_made_on_the_uring_path "$out" \
	'.results | length == 4 and all(.verdict == "ok" and .acquisitions == 100)'
expect pending_waits_leave_a_timed_run 0 mcs \
	locklab run mcs --threads 4 --time 20ms --hold 1ms --path uring
ktap_check no_lock_loses_updates_on_the_uring_path \
	until_verdict lost-updates none --hold 20us --path uring
expect refuses_to_map_a_queue_lock 2 'cannot run on the mmap path' locklab run mcs --path mmap

expect sleepers_leave_a_timed_run_on_the_ioctl_path 0 sysv-sem \
	locklab run cond,monitor,barrier,mailbox,sysv-sem --threads 3 --time 20ms --path ioctl

if [ "$(nproc)" -gt 1 ]; then
	ktap_check flag_loses_updates until_verdict lost-updates flag --hold 1us
	ktap_check irq_loses_updates_on_two_cpus until_verdict lost-updates irq --hold 20us
else
	ktap_skip flag_loses_updates 'its window is too narrow to hit on one CPU'
	ktap_skip irq_loses_updates_on_two_cpus 'there is one CPU'
fi

ktap_check interrupt_deadlocks_on_a_plain_lock \
	until_verdict irq-deadlock ticket --irq-rate 1000 --hold 20us
ktap_check irq_context_lets_the_interrupt_in \
	until_interrupt_acquires ticket --irq-rate 1000 --hold 20us --context irq

expect refuses_long_hold_with_interrupts_off 2 max_atomic_ns locklab run irq --hold 1s
expect refuses_interrupt_on_a_sleeping_lock 2 'cannot wait' locklab run two-phase --irq-rate 10
expect refuses_irq_kind_across_an_ioctl 2 '--path kernel' locklab run irq --path ioctl

locklab run ticket-textbook,mcs-textbook --threads 2,3 --time 20ms --json >"$out"
holds textbook_locks_lose_nothing "$out" '.results | length == 4 and all(.verdict == "ok")'
expect says_why_a_textbook_lock_cannot_be_held 2 'waiters cannot leave' \
	locklab run mcs-textbook --path ioctl

locklab run mcs-textbook --time 1h &
wait_for sh -c 'locklab stats run-mcs-textbook-2 | grep -q "kind mcs-textbook, private"'
kill $!
wait $! 2>/dev/null
ktap_equal signal_ends_a_textbook_run 143 $?

locklab run park --time 1h &
wait_for sh -c 'locklab stats run-park-2 | grep -q "^acquisitions *[1-9]"'
kill $!
wait $! 2>/dev/null
ktap_equal signal_ends_a_long_run 143 $?

locklab run sysv-sem --path ioctl --time 1h &
wait_for grep -q ' 600 ' /proc/sysvipc/sem
kill $!
wait $! 2>/dev/null
ktap_equal signal_leaves_no_system_v_semaphore 0 "$(grep -c ' 600 ' /proc/sysvipc/sem)"

ktap_done
