#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The command line with no module: help, kinds, and what it makes of input.

# shellcheck source=selftests/support/ktap.sh
. "$LOCKLAB_ROOT/selftests/support/ktap.sh"
# shellcheck source=selftests/support/cli.sh
. "$LOCKLAB_ROOT/selftests/support/cli.sh"

once=(--path native --threads 1 --iterations 1)

for command in kinds run create remove hold stats doctor; do
	expect "help_of_${command}_gives_its_usage" 0 "usage: locklab $command" locklab $command --help
done
expect overview_lists_the_commands 0 doctor locklab --help
expect version_names_the_abi 0 '(ABI 1)' locklab --version
expect no_command_is_wrong_usage 2 usage: locklab

locklab kinds --json >"$scratch/kinds"
declared=$(grep -rhoP '^LL_KIND\(\.name\s*= "\K[^"]+' "$LOCKLAB_ROOT"/module/{locks,sync} | sort)
ktap_equal kinds_lists_every_algorithm_file "$declared" \
	"$(jq -r '.kinds[] | select(.peer | not).name' "$scratch/kinds" | sort)"
holds kinds_gives_family_limit_and_brokenness "$scratch/kinds" '
	.schema == 1 and (.kinds | INDEX(.name) |
	.ticket.max_threads == 1024 and .peterson.max_threads == 2 and .bakery.max_threads == 64 and
	.none.broken and (.ticket.broken | not) and .ticket.claims.fifo and
	.semaphore.family == "semaphore" and .irq.paths == ["kernel"] and
	.["kernel-mutex"].paths == ["kernel"] and .["pthread-mutex"].paths == ["native"])'
ktap_contains kinds_table_marks_the_wrong_ones 'Wrong on purpose' "$(locklab kinds | grep '^flag ')"

expect kind_is_taken_in_any_case 0 two-phase locklab run Two_PHASE "${once[@]}"
expect near_kind_gets_a_suggestion 2 "Did you mean 'ticket'?" locklab run tikcet
expect far_kind_points_to_the_list 2 'locklab kinds' locklab run zzzzzz
expect near_command_gets_a_suggestion 2 "Did you mean 'stats'?" locklab stat
expect near_option_gets_a_suggestion 2 "Did you mean '--threads'?" locklab run spin --thread 2
expect unknown_choice_lists_the_choices 2 'kernel, ioctl, mmap, uring, native' locklab run spin --path zzz

for pair in 500ns=500 10us=10000 10µs=10000 10μs=10000 1.5ms=1500000 '2 MS=2000000' .001s=1000000 0=0; do
	ktap_equal "duration_${pair%=*}_is_understood" "${pair#*=}" \
		"$(locklab run spin "${once[@]}" --hold="${pair%=*}" --json | jq .results[0].options.hold_ns)"
done

# refuses NAME PART ARGUMENT...
refuses() {
	expect "refuses_$1" 2 "$2" locklab run --path native "${@:3}"
}
refuses duration_with_no_unit 'has no unit' spin --time 5
refuses unknown_unit 'not a unit' spin --time 5m
refuses decimal_comma 'a point for decimals' spin --time 1,5s
refuses negative_duration 'takes a duration' spin --hold -1us
refuses endless_duration 'too long' spin --time 99999999999999999999s
refuses zero_time 'more than 0' spin --time 0
refuses time_with_iterations 'not both' spin --time 1s --iterations 5
refuses json_with_csv 'not both' spin --json --csv
refuses zero_threads 'from 1 to 1024' spin --threads 0
refuses too_many_threads 'from 1 to 1024' spin --threads 1025
refuses count_that_wraps 'from 1 to 1024' spin --threads 18446744073709551617
refuses count_in_words 'whole number' spin --threads two
refuses empty_list_item 'empty item' spin,,mcs
refuses missing_value 'needs a value' spin --threads
refuses missing_kind 'needs a kind'
refuses stray_argument 'too many' spin mcs
refuses more_threads_than_slots 'at most 2' peterson --threads 3
refuses option_of_another_family 'semaphore family' spin --permits 2
refuses too_many_permits 'which is 1' semaphore-binary --permits 2
refuses no_permit '--permits 1' semaphore --permits 0
refuses kernel_kind_on_native_path '--path kernel' kernel-mutex
refuses interrupts_on_native_path '--path kernel' spin --context irq
expect refuses_native_peer_on_kernel_path 2 '--path native' locklab run pthread-mutex
expect refuses_hold_with_no_command 2 'needs a command' locklab hold name
expect refuses_create_with_no_kind 2 'needs a kind' locklab create name

if [[ -e /dev/locklab ]]; then
	ktap_skip missing_module_is_explained 'this machine has the device'
else
	expect missing_module_is_explained 2 'locklab doctor' locklab run spin
fi

expect full_disk_is_an_error 2 'cannot write' sh -c 'locklab kinds --json >/dev/full'
ktap_equal pipes_get_no_colour '' "$(locklab kinds | tr -cd '\033')"
if command -v script >/dev/null; then
	on_terminal() {
		TERM=xterm NO_COLOR=$1 script -qec 'locklab kinds' /dev/null | grep -c $'\033'
	}
	ktap_check terminals_get_colour test "$(on_terminal '')" -gt 0
	ktap_equal no_color_is_obeyed 0 "$(on_terminal 1)"
else
	ktap_skip terminals_get_colour 'there is no script(1) to make a terminal'
fi

ktap_done
