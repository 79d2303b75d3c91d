#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# For each lab of the debug kernel, graded as a student's work is: the solution gets
# full marks, and the starter none.

# shellcheck source=selftests/support/ktap.sh
. "$LOCKLAB_ROOT/selftests/support/ktap.sh"
# shellcheck source=selftests/support/lab_answers.sh
. "$LOCKLAB_ROOT/selftests/support/lab_answers.sh"

for lab in $(locklab lab list --json | jq -r '.labs[] | select(.kernel == "debug").name'); do
	add_ends "$lab"
done
# shellcheck disable=SC2119 # with no --trusted
check_marks

reason() {
	jq -r --arg path "./$1/starter" --arg check "$2" \
		'.submissions[] | select(.path == $path).checks[] | select(.name == $check).reason' marks.json
}

ktap_contains 'lockdep reports the inversion' 'circular locking' "$(reason lockdep order)"
ktap_contains 'and the lock of an interrupt' 'inconsistent lock state' "$(reason lockdep interrupt)"
ktap_contains 'the kernel reports the sleep' 'sleeping function' "$(reason lockdep bus)"
ktap_contains 'one lock makes deposits wait' 'has to wait' "$(reason big-lock split)"
ktap_contains 'a reader-writer lock is a lock' 'takes a lock' "$(reason read-mostly readers)"
ktap_done
