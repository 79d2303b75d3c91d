// SPDX-License-Identifier: GPL-2.0
#include <locklab/algorithm.h>

static u32 held;

static void enter(struct ll_thread *me)
{
	/* BEGIN SOLUTION */
	while (xchg_acquire(&held, 1))
		ll_wait(me);
	/* END SOLUTION */
}

static void leave(void)
{
	/* BEGIN SOLUTION */
	barrier();
	/* Pairs with the exchange in enter(). */
	smp_store_release(&held, 0);
	/* END SOLUTION */
}
