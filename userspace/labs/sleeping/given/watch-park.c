// SPDX-License-Identifier: GPL-2.0
/* locklab check watch-park.c */
#include "watch.h"

static const char *complaint(void)
{
	if (atomic_read(&spins) || atomic_read(&yields) || !atomic_read(&sleeps))
		return "A waiter should sleep, and neither spin nor yield.";
	return NULL;
}

#include "park.c"

WATCH("watch-park");
