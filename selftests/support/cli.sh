# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# Checks on the locklab command, for the host and for busybox. Needs ktap.sh.

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# expect NAME STATUS PART COMMAND...
# Passes if COMMAND exits with STATUS, and prints PART on either stream.
expect() {
	expect_name=$1 expect_status=$2 expect_part=$3
	shift 3
	expect_output=$("$@" 2>&1)
	set -- $?
	if [ "$1" = "$expect_status" ]; then
		ktap_contains "$expect_name" "$expect_part" "$expect_output"
	else
		ktap_fail "$expect_name" "status $1, not $expect_status" "$expect_output"
	fi
}

# holds NAME FILE FILTER
# Passes if the jq FILTER is true of the one JSON object in FILE.
holds() {
	if [ "$(jq "$3" "$2" 2>&1)" = true ]; then
		ktap_pass "$1"
	else
		ktap_fail "$1" "not true: $3" "of: $(jq -c . "$2" 2>&1)"
	fi
}

# wait_for COMMAND...
# Returns once COMMAND succeeds. The runner's time limit is the bound.
wait_for() {
	until "$@" >/dev/null 2>&1; do
		sleep 0.02
	done
}

# until_verdict VERDICT ARGUMENT...
# A race needs luck on a busy machine, so this makes longer and longer runs.
until_verdict() {
	until_wanted=$1
	shift
	for until_time in 50ms 200ms 1s 4s 16s 64s; do
		locklab run "$@" --time $until_time --json >"$scratch/out" 2>"$scratch/errors"
		[ $? = 1 ] && grep -q "\"verdict\": \"$until_wanted\"" "$scratch/out" && return
	done
	cat "$scratch/out" "$scratch/errors"
	return 1
}

# until_interrupt_acquires ARGUMENT...
# The same, for runs that must all be ok, until one's interrupt gets the lock.
until_interrupt_acquires() {
	for until_time in 100ms 400ms 2s 8s 32s; do
		locklab run "$@" --time $until_time --json >"$scratch/out" || break
		grep -q '"irq_acquisitions": [1-9]' "$scratch/out" && return
	done
	cat "$scratch/out"
	return 1
}

# until_true FILTER ARGUMENT...
# The same, until the jq FILTER is true of the results.
until_true() {
	until_filter=$1
	shift
	for until_time in 300ms 1s 4s 16s; do
		locklab run "$@" --time $until_time --json >"$scratch/out" || break
		[ "$(jq ".results | $until_filter" "$scratch/out")" = true ] && return
	done
	jq -c '.results[] | del(.wait_histogram, .window.wait_histogram)' "$scratch/out"
	return 1
}

# fifo_is_fair_in_the_window CPUS PATH
# The window leaves out the start, in which the first threads have the lock to themselves.
fifo_is_fair_in_the_window() {
	until_true 'all(.steady and .fairness >= 0.9 and .window.from_ns > 0 and
		.window.passes < .passes and (.thread_passes | add) == .passes and
		(.window.thread_passes | add) == .window.passes and
		(.ops_per_sec * .window.length_ns / 1e9 - .window.passes | fabs) < 0.5)' \
		ticket --threads 8 --cpus "$1" --path "$2"
}

# starved_wait_is_counted KIND PATH CPU
# One thread holds until the time is up, so the other waits for nearly all of it.
starved_wait_is_counted() {
	until_true 'all(.wait_ns.max > .options.time_ns / 2 and .wait_ns.max == .longest_wait_ns and
		.fairness == null and .steady == false)' "$1" --hold 1min --path "$2" --cpus "$3"
}

# think_is_random PATH
# One thread's draws are always the same. The first two add up to 3.02 times the mean.
think_is_random() {
	locklab run spin --threads 1 --iterations 3 --think 50ms --random-think --path "$1" --json |
		jq -e '.results[0] | .options.random_think and .elapsed_ns > 150e6'
}

# think_is_cpu_time PATH CPU
# Eight threads on one CPU think twice each, for 20 ms. By the wall clock they would overlap.
think_is_cpu_time() {
	locklab run park --threads 8 --cpus "$2" --iterations 3 --think 20ms --path "$1" --json |
		jq -e '.results[0].elapsed_ns | debug > 300e6'
}

# beside_hogs CPU COMMAND...
beside_hogs() {
	hogs=''
	for _ in 1 2; do
		taskset -c "$1" sh -c 'while :; do :; done' &
		hogs="$hogs $!"
	done
	shift
	"$@"
	set -- $?
	# shellcheck disable=SC2086 # a list
	kill $hogs
	return "$1"
}
