#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Each mutant of each lab's solution loses marks, or is listed as equivalent.

# shellcheck source=selftests/support/ktap.sh
. "$LOCKLAB_ROOT/selftests/support/ktap.sh"

for lab in $(locklab lab list --json | jq -r '.labs[].name'); do
	if outcome=$(locklab lab mutate "$lab" 2>&1); then
		ktap_pass "no mutant of $lab gets through"
		sed -n '$s/^/# /p' <<<"$outcome"
	else
		ktap_fail "no mutant of $lab gets through" "$outcome"
	fi
done
ktap_done
