#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The deadlocked philosophers are explained by thread and fork.

# shellcheck source=selftests/support/ktap.sh
. ./support/ktap.sh
# shellcheck source=selftests/support/cli.sh
. ./support/cli.sh

"${LOCKLAB_EXAMPLES:-examples}/philosophers" left-first --hang 600 >"$scratch/dinner" 2>&1 &
wait_for grep -q hanging "$scratch/dinner"
locklab stats >"$scratch/stats"
kill $!

ktap_equal each_philosopher_is_named_with_both_forks "\
  Aristotle holds 'fork-0' and waits for 'fork-1'
  Confucius holds 'fork-1' and waits for 'fork-2'
  Hypatia holds 'fork-2' and waits for 'fork-3'
  Kant holds 'fork-3' and waits for 'fork-4'
  Plato holds 'fork-4' and waits for 'fork-0'" \
	"$(sed -n '/^Deadlock: each of these 5 /,$ s/ ([0-9]*) holds/ holds/p' "$scratch/stats" | sort)"

ktap_done
