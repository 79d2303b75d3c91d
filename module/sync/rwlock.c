// SPDX-License-Identifier: GPL-2.0
/*
 * A reader-writer lock that puts readers first: the first problem of Courtois,
 * Heymans and Parnas (1971).
 *
 * Any number may read together, and a writer is alone. A reader waits only for
 * a writer that holds the lock, never for one that waits. So as long as the
 * readers overlap, a writer starves; rwlock-fair.c cures that.
 *
 * An unlock hands the lock to those that it wakes. A waiter holds nobody back,
 * so giving up has nothing to undo.
 */
#include <locklab/algorithm.h>

struct ll_state {
	unsigned int readers;
	bool writer;
	struct ll_queue waiting_readers;
	struct ll_queue waiting_writers;
};

static bool rw_read_lock(struct ll_state *lock, struct ll_thread *me)
{
	bool granted = true;

	ll_guard(me);
	if (lock->writer)
		granted = ll_sleep_on(&lock->waiting_readers, me);
	else
		lock->readers++;
	ll_unguard(me);
	return granted;
}

static void rw_read_unlock(struct ll_state *lock, struct ll_thread *me)
{
	ll_guard(me);
	if (--lock->readers == 0)
		lock->writer = ll_wake_first(&lock->waiting_writers, me);
	ll_unguard(me);
}

static bool rw_write_lock(struct ll_state *lock, struct ll_thread *me)
{
	bool granted = true;

	ll_guard(me);
	if (lock->writer || lock->readers)
		granted = ll_sleep_on(&lock->waiting_writers, me);
	else
		lock->writer = true;
	ll_unguard(me);
	return granted;
}

static void rw_write_unlock(struct ll_state *lock, struct ll_thread *me)
{
	ll_guard(me);
	while (ll_wake_first(&lock->waiting_readers, me))
		lock->readers++;
	lock->writer = !lock->readers && ll_wake_first(&lock->waiting_writers, me);
	ll_unguard(me);
}

LL_KIND(.name		= "rwlock",
	.summary	= "Many readers or one writer; readers first, so writers can starve",
	.family		= LOCKLAB_FAMILY_RWLOCK,
	.claims		= LL_DEADLOCK_FREE_LOCK,
	.lock		= rw_write_lock,
	.unlock		= rw_write_unlock,
	.lock_read	= rw_read_lock,
	.unlock_read	= rw_read_unlock);
