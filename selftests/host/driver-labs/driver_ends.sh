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

# reason LAB CHECK [KEY]
reason() {
	jq -r --arg path "./$1/starter" --arg check "$2" --arg key "${3-reason}" \
		'.submissions[] | select(.path == $path).checks[] | select(.name == $check)[$key]' marks.json
}

ktap_contains 'lockdep reports the inversion' 'circular locking' "$(reason lockdep order)"
line=$(reason lockdep order | grep -oP 'in the report is sensor.c:\K[0-9]+')
ktap_contains "with the student's line" 'mutex_lock(&total_lock)' \
	"$(sed -n "${line:-1}p" lockdep/starter/sensor.c)"
ktap_equal 'and the command that shows it' 'locklab-vm --kernel debug --module . -- ./try order' \
	"$(reason lockdep order command)"
ktap_contains 'and the lock of an interrupt' 'inconsistent lock state' "$(reason lockdep interrupt)"
ktap_contains 'the kernel reports the sleep' 'sleeping function' "$(reason lockdep bus)"
ktap_contains 'one lock makes deposits wait' 'has to wait' "$(reason big-lock split)"
ktap_contains 'a reader-writer lock is a lock' 'takes a lock' "$(reason read-mostly readers)"
ktap_done
