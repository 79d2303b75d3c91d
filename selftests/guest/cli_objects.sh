#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# create, hold, stats and remove, and the example programs.

# shellcheck source=selftests/support/ktap.sh
. ./support/ktap.sh
# shellcheck source=selftests/support/cli.sh
. ./support/cli.sh

out=$scratch/out

# Holds NAME in the background, until the file "held" is removed.
hold_in_background() {
	locklab hold "$@" -- sh -c "touch $scratch/held; while [ -e $scratch/held ]; do sleep 0.1; done" &
	holder=$!
	wait_for test -e "$scratch/held"
}

# shellcheck disable=SC2317 # wait_for calls it
has_waiters() {
	locklab stats "$1" --json | grep -q "\"waiters\": $2"
}

expect create_makes_a_shared_lock 0 '' locklab create gate --kind MCS
expect name_is_taken_once 2 'already has this name' locklab create gate --kind spin
expect long_name_is_refused 2 '63 bytes' locklab create "$(printf %064d 0)" --kind spin
expect near_name_gets_a_suggestion 2 "Did you mean 'gate'?" locklab hold gaet -- true
expect hold_returns_the_status_of_its_command 7 '--json' \
	locklab hold gate -- sh -c 'echo "$@"; exit 7' sh --json
expect hold_reports_a_missing_command 127 'cannot run' locklab hold gate -- /absent

hold_in_background gate
expect try_fails_while_it_is_held 1 'is held' locklab hold gate --try -- true
expect timeout_fails_while_it_is_held 1 'is held' locklab hold gate --timeout 10ms -- true
locklab hold gate -- true &
first=$!
locklab hold gate -- true &
second=$!
wait_for has_waiters gate 2
expect stats_shows_who_holds 0 holding locklab stats gate

kill -9 $first $second
wait $first $second 2>/dev/null
kill -9 $holder
wait $holder 2>/dev/null
rm "$scratch/held"
expect lock_outlives_a_killed_holder_and_waiters 0 died locklab hold gate -- true

locklab stats gate --json --reset >"$out"
holds stats_counts_all_that "$out" '.schema == 1 and (.objects | length == 1) and (.objects[0] |
	.name == "gate" and .kind == "mcs" and .acquisitions == 4 and .owner_deaths == 1 and
	.failed_tries == 1 and .timeouts == 1 and ([.wait_histogram[].count] | add) == 4 and
	.threads > 0 and (.thread_rows | length) == .threads)'
expect reset_zeroes_the_counts 0 'acquisitions      0' locklab stats gate
expect remove_ends_it 0 '' locklab remove gate
expect removed_object_is_gone 2 'No object' locklab remove gate
expect its_statistics_remain 0 finished locklab stats gate

locklab create permit --kind semaphore
hold_in_background permit
expect hold_takes_a_permit 1 'is held' locklab hold permit --try -- true
kill $holder
wait $holder 2>/dev/null
rm "$scratch/held"
expect signal_does_not_lose_the_permit 0 '' locklab hold permit --try -- true

locklab create '=1+1,"é"' --kind rwlock
expect readers_share 0 '' locklab hold '=1+1,"é"' --read -- locklab hold '=1+1,"é"' --read --try -- true
expect csv_keeps_a_formula_as_text 0 ",\"'=1+1,\"\"é\"\"\",rwlock," locklab stats '=1+1,"é"' --csv

expect doctor_finds_the_module 0 'is ready' locklab doctor
expect doctor_tells_a_user_about_permissions 2 'may not open' su alice -c "$(command -v locklab) doctor"

: "${LOCKLAB_EXAMPLES:=examples}"
expect example_with_the_library_works 0 '' "$LOCKLAB_EXAMPLES/hello"
expect example_with_raw_ioctls_works 0 '' "$LOCKLAB_EXAMPLES/hello-ioctl"
expect example_counts_right 0 'counted 200 of 200' "$LOCKLAB_EXAMPLES/counter"
locklab stats --json >"$out"
holds stats_remembers_programs_that_exited "$out" '.objects | INDEX(.name) |
	.hello.finished and .hello.acquisitions == 1 and .["hello-ioctl"].acquisitions == 1 and
	.counter.acquisitions == 200 and .permit.shared'

expect module_unloads_after_all_that 0 '' rmmod locklab
expect missing_module_is_explained 2 'not loaded' locklab stats
insmod "$LOCKLAB_MODULE"

ktap_done
