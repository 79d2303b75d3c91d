#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# "locklab trace": its spans against the statistics of the same run, and its tidiness.

# shellcheck source=selftests/support/ktap.sh
. ./support/ktap.sh
# shellcheck source=selftests/support/cli.sh
. ./support/cli.sh

instances=/sys/kernel/tracing/instances
trace=$scratch/trace.json

# On a busy machine the threads may miss each other, and leave no waits to compare.
for hold in 300us 3ms 30ms; do
	locklab trace -o "$trace" -- locklab run ticket,park,semaphore --threads 3 \
		--iterations 12 --hold $hold --json >"$scratch/run.json" 2>/dev/null
	grep -q '"sleeps": [1-9]' "$scratch/run.json" && break
done

# A hold's span ends before its clock is read, and begins after: it cannot be the longer.
jq -r --slurpfile run "$scratch/run.json" '
	def count(condition): map(select(condition)) | length;
	def ns(condition): map(select(condition).dur * 1000) | add // 0;
	([.traceEvents[] | select(.ph == "X")] | group_by(.args.id)) as $objects |
	([$objects, $run[0].results] | transpose) as $pairs |
	def each(check): $pairs | length == 3 and all(.[1] as $stats | .[0] | [., $stats] | check);
	{
		run_had_waits_to_compare: ($run[0].results | any(.sleeps > 0 and .contended > 0)),
		trace_names_its_schema_and_machine: (.schema == 1 and .dropped_events == 0 and
			.machine.kernel == $run[0].machine.kernel),
		holding_spans_are_the_acquisitions:
			each((.[0] | count(.cat == "holding")) == .[1].acquisitions),
		spans_that_end_a_wait_are_the_contended:
			each((.[0] | count(.args.contended)) == .[1].contended),
		sleeping_spans_are_the_sleeps:
			each((.[0] | count(.cat == "sleeping")) == .[1].sleeps),
		holding_spans_last_as_long_as_the_holds:
			each((.[0] | ns(.cat == "holding")) as $ns |
			     $ns >= 36 * 300000 and $ns <= .[1].hold_ns.total + 36),
		holds_of_one_lock_never_overlap:
			each(.[0] | map(select(.cat == "holding")) | sort_by(.ts) | . as $holds |
			     all(range(1; length); $holds[. - 1].ts + $holds[. - 1].dur <= $holds[.].ts)),
		each_thread_has_a_named_track: (.traceEvents | count(.name == "thread_name") == 9)
	} | to_entries[] | "\(.key) \(.value)"' "$trace" >"$scratch/verdicts"
ktap_equal every_comparison_was_made 8 "$(wc -l <"$scratch/verdicts")"
while read -r name verdict; do
	ktap_equal "$name" true "$verdict"
done <"$scratch/verdicts"

# Two events a pass. Sent to grep, as jq would take long over so many.
locklab trace -o /dev/stdout --buffer 1 -- sh -c \
	'locklab run spin --threads 1 --iterations 20000 >/dev/null' 2>"$scratch/errors" |
	grep -c '"cat":"holding"' >"$scratch/kept"
dropped=$(sed -n 's/.* and \([0-9]*\) later events were dropped.*/\1/p' "$scratch/errors")
ktap_equal events_are_either_kept_or_counted_as_dropped 20000 \
	$(($(cat "$scratch/kept") + ${dropped:-20000} / 2))

expect status_is_the_commands 7 'has no spans' locklab trace -o "$trace" -- sh -c 'exit 7'
expect unwritable_file_stops_it_before_the_command 2 'cannot write /nowhere/t' \
	locklab trace -o /nowhere/t -- no-such-program
ktap_equal instance_is_gone_after_success_and_failure '' "$(ls $instances)"

# shellcheck disable=SC2016 # the inner shell expands it
locklab trace -o "$trace" -- sh -c 'kill -KILL $PPID' 2>/dev/null
ktap_equal killed_trace_stops_tracing 0 "$(cat $instances/*/tracing_on)"

# shellcheck disable=SC2016
expect signal_reaches_the_command_and_the_trace_is_saved 143 "$trace" \
	locklab trace -o "$trace" -- sh -c 'kill -TERM $PPID; exec sleep 600'
ktap_equal instance_is_gone_after_signals '' "$(ls $instances)"

ktap_done
