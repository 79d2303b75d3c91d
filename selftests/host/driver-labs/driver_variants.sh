#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# For each lab of the debug kernel: each variant of the solution in lab_variants/
# loses just the checks that it names.

# shellcheck source=selftests/support/ktap.sh
. "$LOCKLAB_ROOT/selftests/support/ktap.sh"
# shellcheck source=selftests/support/lab_answers.sh
. "$LOCKLAB_ROOT/selftests/support/lab_answers.sh"

for lab in $(locklab lab list --json | jq -r '.labs[] | select(.kernel == "debug").name'); do
	add_variants "$lab"
done
check_marks --trusted
ktap_done
