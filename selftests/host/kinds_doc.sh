#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# docs/kinds.md says what the kinds declare. A failure prints the rows to paste.

# shellcheck source=selftests/support/ktap.sh
. "$LOCKLAB_ROOT/selftests/support/ktap.sh"

page=$LOCKLAB_ROOT/docs/kinds.md
kinds=$(locklab kinds --json)

# section HEADING
section() {
	sed -n "/^## $1\$/,/^## /p" "$page"
}

# declared_rows CONDITION
declared_rows() {
	jq -r '.kinds[] | select((.peer | not) and '"$1"') |
		(.claims | [if .mutual_exclusion then "E" else empty end,
			    if .deadlock_free then "D" else empty end,
			    if .starvation_free then "S" else empty end,
			    if .fifo then "F" else empty end] | join("")) as $claims |
		(if .irq_safe then "yes" else "no" end) as $irq |
		"| `\(.name)` | \(if $claims == "" then "-" else $claims end) " +
		"| \(.max_threads) | \($irq) | \(.summary) |"' <<<"$kinds"
}

# lists HEADING CONDITION
lists() {
	local rows

	rows=$(declared_rows "$2")
	ktap_check "the table '$1' matches the declarations" \
		diff <(section "$1" | grep '^| `') - <<<"$rows"
}

lists 'Locks' '.family == "lock" and (.broken | not)'
lists 'Locks that are wrong on purpose' '.family == "lock" and .broken'
lists 'Semaphores' '.family == "semaphore" and (.broken | not)'
lists 'Semaphores that are wrong on purpose' '.family == "semaphore" and .broken'
lists 'Other primitives' '.family != "lock" and .family != "semaphore"'

# Which peers exist depends on what is installed, so the page may name more.
ktap_equal 'every peer is named' '' "$(jq -r --arg text "$(section Peers)" \
	'.kinds[] | select(.peer) | .name | select("`\(.)`" | inside($text) | not)' <<<"$kinds")"

ktap_equal 'each kind is in a file of its name, under broken/ if it is wrong' \
	"$(jq -r '.kinds[] | select(.peer | not) | (if .broken then "broken/" else "" end) + .name' \
		<<<"$kinds" | sort)" \
	"$(find "$LOCKLAB_ROOT"/module/{locks,sync} -name '*.c' ! -name '*.mod.c' -printf '%P\n' |
		sed 's/\.c$//' | sort)"

ktap_done
