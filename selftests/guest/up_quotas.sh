#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Runs under CPU quotas, which only a guest lets a test set. It has one CPU because the
# first quota patches the scheduler's code, which QEMU 7 can get wrong on a second.

# shellcheck source=selftests/support/ktap.sh
. ./support/ktap.sh
# shellcheck source=selftests/support/cli.sh
. ./support/cli.sh

out=$scratch/out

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
