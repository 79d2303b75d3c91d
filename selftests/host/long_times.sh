#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Percentiles of waits that last seconds, hours or days, from a meter that is told it waited.

# shellcheck source=selftests/support/ktap.sh
. "$LOCKLAB_ROOT/selftests/support/ktap.sh"
# shellcheck source=selftests/support/cli.sh
. "$LOCKLAB_ROOT/selftests/support/cli.sh"

cd "$LOCKLAB_ROOT" || exit
cc -D_GNU_SOURCE -Iuserspace/native/include -Imodule/include -Imodule -o "$scratch/median" \
	selftests/host/long_times/median.c module/measure/{meter,totals}.c

# Milliseconds. The median may be up to a quarter too high, and never too low.
for time in 5 7000 7600 60000 3600000 86400000; do
	median=$("$scratch/median" $time $time $time $((time * 5 / 3)))
	ktap_check "the median of three waits of $time ms and a longer one" \
		test "$median" -ge $time -a "$median" -le $((time * 5 / 4))
done

ktap_done
