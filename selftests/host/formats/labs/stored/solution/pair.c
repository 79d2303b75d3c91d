// SPDX-License-Identifier: GPL-2.0
#include "pair.h"

int make_pair(void)
{
	/* BEGIN SOLUTION: make it. */
	return locklab_create_semaphore("semaphore", "pair", 2);
	/* END SOLUTION */
	/* STARTER: return -1; */
}
