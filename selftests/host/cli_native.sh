#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Runs on the native path: verdicts, figures and formats.

# shellcheck source=selftests/support/ktap.sh
. "$LOCKLAB_ROOT/selftests/support/ktap.sh"
# shellcheck source=selftests/support/cli.sh
. "$LOCKLAB_ROOT/selftests/support/cli.sh"

out=$scratch/out

native() {
	locklab run --path native --json "$@" >"$out" 2>"$scratch/errors"
}

# The right kinds that take at least this many threads.
right_kinds() {
	locklab kinds --json | jq -r --argjson threads "$1" '[.kinds[] |
		select((.broken | not) and any(.paths[]; . == "native") and .max_threads >= $threads) |
		.name] | join(",")'
}

native "$(right_kinds 2)" --threads 1,2 --iterations 20
holds every_right_kind_makes_exactly_its_passes "$out" '.results | length > 60 and
	all(.verdict == "ok" and .lost_updates == 0 and .acquisitions == 20 * .threads and
	    .thread_passes == [range(.threads) | 20])'

# Concurrency Kit's waiters cannot give up, and would be waited for.
native "$(right_kinds 5 | sed 's/,ck-[a-z]*//g')" --threads 5 --time 10ms --hold 2us
holds every_right_kind_ends_a_timed_run "$out" '.results | length > 30 and all(.verdict == "ok")'
holds fifo_locks_are_passed_once_by_each_at_most "$out" '
	[.results[] | select(.kind == "ticket" or .kind == "mcs").max_passed < 5] == [true, true]'
holds machine_is_described "$out" ".schema == 1 and .machine.kernel == \"$(uname -r)\" and
	.machine.cpus == $(nproc) and .machine.more_threads_than_cpus == (5 > $(nproc))"

ktap_check no_lock_loses_updates until_verdict lost-updates none --path native --hold 5us
ktap_contains lost_updates_are_explained 'loaded the same count' "$(tr '\n' ' ' <"$scratch/errors")"
ktap_check extra_admissions_are_a_violation until_verdict violation semaphore-no-recheck \
	--path native --permits 2 --threads 6 --hold 5us

# With one thread, strict alternation waits for a turn that nobody gives back.
expect deadlock_ends_the_run 1 deadlocked \
	locklab run alternation --path native --threads 1 --iterations 2
native alternation --threads 1 --time 100ms
holds deadlock_is_met_even_by_a_short_run "$out" '.results[0].verdict == "deadlock"'
native park,ticket --threads 2 --iterations 1 --hold 350ms --stats counts
holds long_holds_are_no_deadlock "$out" '.results | all(.verdict == "ok" and .acquisitions == 2)'

native spin --threads 1 --iterations 10 --hold 200us --think 300us
holds hold_and_think_take_their_time "$out" '.results[0] |
	.hold_ns.min >= 200000 and .hold_ns.count == 10 and .elapsed_ns >= 4700000 and
	.fairness == 1 and (.ops_per_sec * .elapsed_ns / 1e9 - 10 | fabs) < 0.1'
native two-phase --spin 0 --time 20ms --hold 20us
holds no_budget_means_no_spinning "$out" '.results[0].spins == 0'
native spin --iterations 50 --stats off
holds unmeasured_figures_are_null "$out" '.results[0] |
	.acquisitions == 100 and .lost_updates == 0 and .contended == null and .wait_ns.p99 == null'
native ticket-textbook,mcs-textbook --threads 2,3 --time 20ms
holds textbook_locks_lose_nothing "$out" '.results | length == 4 and all(.verdict == "ok")'
expect says_when_the_threads_only_took_turns 0 'did not overlap' \
	taskset 1 locklab run flag --path native --iterations 100
native spin,mcs --threads 1 --iterations 500 --repeat 5
holds repeats_give_median_and_spread "$out" '.results | length == 2 and all(.repeat == 5 and
	.ops_per_sec_min <= .ops_per_sec and .ops_per_sec <= .ops_per_sec_max and .spread > 0)'

locklab run spin,mcs --path native --iterations 7 --csv >"$out"
ktap_equal csv_has_a_heading_and_a_row_each 'kind acquisitions spin 14 mcs 14' "$(
	awk -F, 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == "acquisitions") column = i; width = NF }
		 NF == width { print $1, $column }' "$out" | xargs)"

# Each trial is a process, so a second child means that the first trial is done.
# shellcheck disable=SC2317 # wait_for calls it
has_begun_its_second_trial() {
	local child

	child=$(grep -ls "^PPid:.$run\$" /proc/[0-9]*/status) || return
	[[ $child != "${first:=$child}" ]]
}
env --default-signal=INT locklab run spin --path native --time 100ms --repeat 1000 --json >"$out" &
run=$!
wait_for has_begun_its_second_trial
kill -INT $run
wait $run
ktap_equal ctrl_c_ends_a_run 130 $?
holds ctrl_c_keeps_what_was_measured "$out" '.results[0] | .kind == "spin" and .repeat < 1000'

ktap_done
