#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The guest's tests of crowds at their full size, with three CPU hogs for each core.

# shellcheck source=selftests/support/ktap.sh
. "$LOCKLAB_ROOT/selftests/support/ktap.sh"

programs=$(realpath "$(dirname "$(command -v locklab)")/../selftests/guest")

for _ in $(seq $((3 * $(nproc)))); do
	setpriv --pdeathsig KILL sh -c 'while :; do :; done' &
	disown
done

in_guest() {
	ktap_check "$1" locklab-vm --memory 2G --timeout 0 --add "$programs/$2" -- \
		"$programs/$2" "${@:3}"
}

in_guest 'every kind survives a thousand threads' torture --crowd 1000 -t survives_a_crowd
in_guest 'a full semaphore can be posted' limits --crowd 1

ktap_done
