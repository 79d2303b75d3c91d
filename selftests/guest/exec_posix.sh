#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The programs that test glibc against POSIX pass under "locklab exec" too.

# shellcheck source=selftests/support/ktap.sh
. ./support/ktap.sh

limit=/sys/module/locklab/parameters/max_objects
old_limit=$(cat $limit)
trap 'echo "$old_limit" >$limit' EXIT

# conforms PROGRAM [OPTION]...
conforms() {
	program=$1
	shift
	output=$(locklab exec "$@" -- "./$program" 2>&1)
	status=$?
	if [ $status = 0 ]; then
		ktap_contains "$program passes under exec${1:+, with $*}" \
			'the most contended locks' "$output"
	else
		ktap_fail "$program passes under exec${1:+, with $*}" "$output"
	fi
}

live_objects() {
	wc -l </sys/kernel/debug/locklab/summary
}

before=$(live_objects)
conforms posix_locks --check-order
conforms posix_waits
conforms posix_waits --mutex futex --semaphore counting-barz
conforms posix_locks --in-module --check-order
conforms posix_habits
conforms posix_habits --in-module
conforms posix_defaults
conforms posix_defaults --check-order
conforms posix_processes
echo $((before + 32)) >$limit
conforms posix_processes --in-module
# The objects of a process that was killed are finished by a worker, a moment later.
for _ in $(seq 300); do
	[ "$(live_objects)" -gt "$before" ] || break
	sleep 0.1
done
ktap_check 'no object is left behind' [ "$(live_objects)" -le "$before" ]

ktap_done
