#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The figures of runs on the real module, and under quotas, which only a guest lets a test set.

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

# throttled NAME FOLDER FILE QUOTA
# The quota is on the parent of the run's group, whose own counters stay at 0.
throttled() {
	mkdir -p "$2/limited/run"
	if [ -e "$2/limited/$3" ]; then
		echo "$4" >"$2/limited/$3"
		sh -c "echo \$\$ >$2/limited/run/cgroup.procs && exec locklab run spin --time 300ms --json" >"$out"
		holds "$1" "$out" '.results[0] | .disturbed and .disturbance.throttling > 0.2'
	else
		ktap_skip "$1" 'the kernel has no such quotas'
	fi
	rmdir "$2/limited/run" "$2/limited"
}

echo +cpu 2>/dev/null >/sys/fs/cgroup/cgroup.subtree_control
throttled quota_of_cgroup_v2_disturbs_a_run /sys/fs/cgroup cpu.max 40000
echo -cpu 2>/dev/null >/sys/fs/cgroup/cgroup.subtree_control

mkdir "$scratch/v1"
if mount -t cgroup -o cpu cgroup "$scratch/v1" 2>/dev/null; then
	throttled quota_of_cgroup_v1_disturbs_a_run "$scratch/v1" cpu.cfs_quota_us 40000
	umount "$scratch/v1"
else
	ktap_skip quota_of_cgroup_v1_disturbs_a_run 'the kernel has no CPU controller for it'
fi

ktap_done
