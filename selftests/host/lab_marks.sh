#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# For every lab of the stock kernel: the solution gets full marks, the starter none,
# and each variant of the solution in lab_variants/ loses just the checks that it names.

# shellcheck source=selftests/support/ktap.sh
. "$LOCKLAB_ROOT/selftests/support/ktap.sh"
# shellcheck source=selftests/support/lab_answers.sh
. "$LOCKLAB_ROOT/selftests/support/lab_answers.sh"

for lab in $(locklab lab list --json | jq -r '.labs[] | select(.kernel == null).name'); do
	add_ends "$lab"
	add_variants "$lab"
done
check_marks --trusted

read -ra replay < <(jq -r '.submissions[] | select(.path == "./peterson/no-full-fence") |
			   .checks[] | select(.name == "tso").command' marks.json)
ktap_contains "a lost point's command replays the failure" 'This breaks "mutual exclusion"' \
	"$(env -C peterson/no-full-fence "${replay[@]}" 2>&1)"
ktap_done
