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
