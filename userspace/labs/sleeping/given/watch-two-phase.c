// SPDX-License-Identifier: GPL-2.0
/* locklab check watch-two-phase.c */
#include "watch.h"

static const char *complaint(void)
{
	if (atomic_read(&spins) < BUDGET)
		return "A waiter stops spinning while ll_may_spin() still says yes.";
	if (atomic_read(&spins) > BUDGET + 1 || !atomic_read(&sleeps))
		return "A waiter does not sleep when its budget is spent.";
	return NULL;
}

#include "two-phase.c"

WATCH("watch-two-phase");
