#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The runner of guest tests must not let a broken test program pass.

# shellcheck source=selftests/support/ktap.sh
. "$LOCKLAB_ROOT/selftests/support/ktap.sh"

# score STATUS LINE...: the runner's words on such a program. With an empty
# STATUS the program never ends.
score() (
	# shellcheck source=scripts/test/tally.sh
	. "$LOCKLAB_ROOT/scripts/test/tally.sh"
	tally suite 300 < <(printf '%s\n' '@@locklab begin program' "${@:2}" "${1:+@@locklab end $1}")
	print_score
)

# scores NAME LAST_LINE STATUS LINE...
scores() {
	ktap_equal "$1" "$2" "$(score "${@:3}" | tail -n 1)"
}

scores 'counts passes' '2 passed, 0 failed' 0 1..2 'ok 1 a' 'ok 2 b'
scores 'counts a failure once' '1 passed, 1 failed' 1 1..2 'ok 1 a' 'not ok 2 b'
scores 'believes a failure over the status' '0 passed, 1 failed' 0 1..1 'not ok 1 a'
scores 'counts a skip' '0 passed, 0 failed, 1 skipped' 0 1..1 'ok 1 a # SKIP why'
scores 'counts a skipped program' '0 passed, 0 failed, 1 skipped' 4 '1..0 # SKIP why'
scores 'leaves subtests to their parent' '1 passed, 0 failed' 0 1..1 '  1..1' '  ok 1 b' 'ok 1 a'
scores 'fails a program with no plan' '1 passed, 1 failed' 0 'ok 1 a'
scores 'fails a short plan' '1 passed, 1 failed' 0 1..2 'ok 1 a'
scores 'fails an empty plan' '0 passed, 1 failed' 0 1..0
scores 'fails a crash' '1 passed, 1 failed' 139 1..1 'ok 1 a'
scores 'fails a bad exit status' '1 passed, 1 failed' 3 1..1 'ok 1 a'
scores 'fails a bail-out' '1 passed, 1 failed' 0 1..1 'ok 1 a' 'Bail out!'
scores 'fails a program that never ends' '1 passed, 1 failed' '' 1..1 'ok 1 a'

ktap_contains 'gives the reason for a skip' 'one CPU' "$(score 0 1..1 'ok 1 a # SKIP one CPU')"
ktap_contains 'shows the output of a failure' clue "$(score 1 1..1 '# clue' 'not ok 1 a')"
ktap_equal 'names each failure again before the score' 'failed: suite/program: not ok 1 a' \
	"$(score 1 1..1 'not ok 1 a' | tail -n 2 | head -n 1)"
ktap_equal 'is quiet on success' 2 "$(score 0 1..1 '# clue' 'ok 1 a' | wc -l)"

ktap_done
