// SPDX-License-Identifier: GPL-2.0
/*
 * Test-and-set with bounded waiting. Each waiter raises a flag. The releaser
 * looks round the flags in cyclic order, starting after its own, and hands the
 * lock to the first that it finds by lowering that flag. Only if it finds none
 * does the lock become free.
 *
 * It has mutual exclusion, and nobody starves: of n threads, at most n - 1
 * pass a waiter. It is not FIFO, as the order is of slots and not of arrivals.
 *
 * A waiter that gives up lowers its own flag. Both sides do that atomically,
 * so exactly one of them finds it raised.
 */
#include <locklab/algorithm.h>

struct ll_state {
	u32 held;
	u32 waiting[];
};

static bool tas_bounded_leave(struct ll_state *lock, struct ll_thread *me);

static bool tas_bounded_lock(struct ll_state *lock, struct ll_thread *me)
{
	u32 *waiting = &lock->waiting[me->slot];

	WRITE_ONCE(*waiting, 1);
	/* Each acquire pairs with one of the releases in the unlock. */
	while (smp_load_acquire(waiting) && xchg_acquire(&lock->held, 1))
		if (!ll_wait(me))
			return !tas_bounded_leave(lock, me);
	WRITE_ONCE(*waiting, 0);
	return true;
}

static void tas_bounded_unlock(struct ll_state *lock, struct ll_thread *me)
{
	unsigned int i;

	for (i = 1; i < me->slots; i++) {
		u32 *waiting = &lock->waiting[(me->slot + i) % me->slots];

		if (READ_ONCE(*waiting) && xchg_release(waiting, 0))
			return;
	}
	/* The next holder sees the critical section once it sees this. */
	smp_store_release(&lock->held, 0);
}

/* False if the lock has been handed to us after all. */
static bool tas_bounded_leave(struct ll_state *lock, struct ll_thread *me)
{
	return xchg_acquire(&lock->waiting[me->slot], 0);
}

static size_t tas_bounded_size(const struct ll_config *config)
{
	return config->slots * sizeof(u32);
}

LL_KIND(.name		= "tas-bounded",
	.summary	= "Test-and-set; the releaser hands over to the next waiting slot",
	.claims		= LL_STARVATION_FREE_LOCK,
	.flags		= LOCKLAB_KIND_IRQ_SAFE,
	.slots		= LL_MAX_SLOTS,
	.extra_size	= tas_bounded_size,
	.lock		= tas_bounded_lock,
	.unlock		= tas_bounded_unlock);
