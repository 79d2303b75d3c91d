#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The figures of runs on the real module.

# shellcheck source=selftests/support/ktap.sh
. ./support/ktap.sh
# shellcheck source=selftests/support/cli.sh
. ./support/cli.sh

out=$scratch/out

for path in kernel ioctl; do
	ktap_check "fifo_lock_is_fair_once_all_contend_on_the_${path}_path" \
		fifo_is_fair_in_the_window "0-$(($(nproc) - 1))" $path
done
for path in kernel ioctl mmap uring; do
	ktap_check "starved_thread_has_the_longest_wait_on_the_${path}_path" \
		starved_wait_is_counted two-phase $path 0
done
ktap_check think_time_can_be_random think_is_random kernel
ktap_check preempted_thread_does_not_think think_is_cpu_time kernel 0

# The host may well be busy, but nothing else runs in here.
su alice -c 'locklab run spin,park --time 300ms --path native --json' >"$out"
holds quiet_guest_is_disturbed_only_by_its_host "$out" '.results | length == 2 and all(
	.disturbance.other_work < 0.1 and .disturbance.throttling == 0 and
	.disturbance.steal_time != null and (.disturbed == false or (.disturbance | add) >= 0.099))'
beside_hogs 0 locklab run spin --threads 1 --time 300ms --json >"$out"
holds hogs_disturb_a_run "$out" '.results[0] | .disturbed and (.disturbance | add) > 0.3'

mv /locklab/steal "$scratch"
LOCKLAB_EMULATED=1 locklab run spin --threads 1 --time 100ms --json >"$out"
mv "$scratch/steal" /locklab
if [ "$LOCKLAB_EMULATED" = 1 ]; then
	holds silent_host_leaves_it_unknown "$out" \
		'.results[0] | .disturbed != false and .disturbance.steal_time == null'
else
	ktap_skip silent_host_leaves_it_unknown 'KVM tells the kernel itself'
fi

ktap_done
