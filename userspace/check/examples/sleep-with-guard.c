// SPDX-License-Identifier: GPL-2.0
/*
 * Wrong on purpose: a waiter goes to sleep with the guard held.
 *
 *	$ locklab check sleep-with-guard
 *	deadlock freedom  no
 *	writes sleeper
 *
 * It is the obvious cure for the lost wake-up of park-no-setpark: let nobody in
 * between joining the queue and sleeping. But an unlock needs the guard to find
 * the sleeper, and spins on it for ever.
 *
 * locklab stops a kind that sleeps under ll_guard(), so this draft has a guard
 * of its own, and can be followed to the end. Two threads need only one place
 * in the queue.
 */
#include <locklab/algorithm.h>

struct ll_state {
	u32 guard;
	bool held;
	struct ll_thread *sleeper;
};

static void take_guard(struct ll_state *lock, struct ll_thread *me)
{
	while (xchg_acquire(&lock->guard, 1))
		ll_relax(me);
}

static void drop_guard(struct ll_state *lock)
{
	/* Pairs with the acquire in take_guard(). */
	smp_store_release(&lock->guard, 0);
}

static bool sleepy_lock(struct ll_state *lock, struct ll_thread *me)
{
	bool granted;

	take_guard(lock, me);
	if (!READ_ONCE(lock->held)) {
		WRITE_ONCE(lock->held, true);
		drop_guard(lock);
		return true;
	}
	WRITE_ONCE(lock->sleeper, me);
	ll_setpark(me);
	granted = ll_park(me);		/* the mistake: it comes before the next line */
	drop_guard(lock);
	return granted;
}

static void sleepy_unlock(struct ll_state *lock, struct ll_thread *me)
{
	struct ll_thread *sleeper;

	take_guard(lock, me);
	sleeper = xchg(&lock->sleeper, NULL);
	if (sleeper)
		ll_unpark(me, sleeper);
	else
		WRITE_ONCE(lock->held, false);
	drop_guard(lock);
}

LL_KIND(.name		= "sleep-with-guard",
	.summary	= "A waiter parks before it drops the guard",
	.flags		= LOCKLAB_KIND_BROKEN,
	.slots		= 2,
	.lock		= sleepy_lock,
	.unlock		= sleepy_unlock);
