// SPDX-License-Identifier: GPL-2.0
/* locklab check watch-yield.c */
#include "watch.h"

static const char *complaint(void)
{
	if (atomic_read(&spins) || atomic_read(&sleeps) || !atomic_read(&yields))
		return "A waiter should yield each time round, and neither spin nor sleep.";
	return NULL;
}

#include "yield.c"

WATCH("watch-yield");
