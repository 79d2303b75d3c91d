// SPDX-License-Identifier: GPL-2.0
/*
 * A reader-writer lock with one queue for both, served in order of arrival.
 *
 * A reader that comes after a waiting writer waits behind it, even while
 * others read. Readers that stand together in the queue enter together.
 *
 * Nobody starves. The price is that fewer read at once than could.
 */
#include <locklab/algorithm.h>

struct ll_state {
	unsigned int holders;
	bool writing;		/* the holder, if there is one, is a writer */
	struct ll_queue waiters;
};

struct ll_node {
	bool writer;
};

/* Hand the lock to as many from the head of the queue as fit. Needs the guard. */
static void fair_admit(struct ll_state *lock, struct ll_thread *me)
{
	while (lock->waiters.head) {
		bool writer = lock->waiters.head->node->writer;

		if (lock->holders && (writer || lock->writing))
			return;
		lock->holders++;
		lock->writing = writer;
		ll_wake(me, lock->waiters.head);
	}
}

static bool fair_lock(struct ll_state *lock, struct ll_thread *me, bool writer)
{
	bool granted;

	ll_guard(me);
	me->node->writer = writer;
	ll_enqueue(&lock->waiters, me);
	fair_admit(lock, me);
	granted = ll_sleep(me);
	/* A writer that gives up may have been all that kept readers out. */
	if (!granted)
		fair_admit(lock, me);
	ll_unguard(me);
	return granted;
}

static bool fair_read_lock(struct ll_state *lock, struct ll_thread *me)
{
	return fair_lock(lock, me, false);
}

static bool fair_write_lock(struct ll_state *lock, struct ll_thread *me)
{
	return fair_lock(lock, me, true);
}

static void fair_unlock(struct ll_state *lock, struct ll_thread *me)
{
	ll_guard(me);
	lock->holders--;
	fair_admit(lock, me);
	ll_unguard(me);
}

LL_KIND(.name		= "rwlock-fair",
	.summary	= "Many readers or one writer, in order of arrival",
	.family		= LOCKLAB_FAMILY_RWLOCK,
	.claims		= LL_STARVATION_FREE_LOCK,
	.node_size	= sizeof(struct ll_node),
	.lock		= fair_write_lock,
	.unlock		= fair_unlock,
	.lock_read	= fair_read_lock,
	.unlock_read	= fair_unlock);
