// SPDX-License-Identifier: GPL-2.0
/*
 * A spin lock from load-linked and store-conditional (Jensen, Hagensen and
 * Broughton, 1987). The store succeeds only if nobody has stored since the
 * load, so of the threads that see the lock free, one takes it.
 *
 * The instructions are real on arm64. Elsewhere <locklab/llsc.h> emulates them
 * with a version tag, and a run measures that emulation.
 *
 * It has mutual exclusion and deadlock freedom, but a waiter can starve.
 */
#include <locklab/llsc.h>

struct ll_state {
	struct ll_cell held;
};

static bool llsc_lock(struct ll_state *lock, struct ll_thread *me)
{
	struct ll_link link;

	do {
		while (ll_load_linked(&lock->held, &link))
			if (!ll_wait(me))
				return false;
	} while (!ll_store_conditional(&lock->held, &link, 1));
	return true;
}

static void llsc_unlock(struct ll_state *lock, struct ll_thread *me)
{
	ll_store_cell(&lock->held, 0);
}

LL_KIND(.name		= "llsc",
	.summary	= "Load-linked, store-conditional: real on arm64, emulated elsewhere",
	.claims		= LL_DEADLOCK_FREE_LOCK,
	.flags		= LOCKLAB_KIND_IRQ_SAFE,
	.lock		= llsc_lock,
	.unlock		= llsc_unlock);
