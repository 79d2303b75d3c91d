// SPDX-License-Identifier: GPL-2.0
/*
 * Refusing the wait that would close a cycle of owned locks.
 *
 * A thread enters the table of the blocked once its wait has become a long one,
 * and follows the chain from there: who holds what I want, and what does that
 * thread want? Short waits, and locks that are free, never come here.
 *
 * A thread in the table cannot return to userspace without our mutex, so it
 * cannot unlock anything while we look. A cycle that we find is really there,
 * and of a cycle's threads the last to enter always finds it.
 */
#include "deadlock.h"

static DEFINE_MUTEX(blocked_mutex);
static DEFINE_HASHTABLE(blocked, 8);	/* members, by task */
static u64 searches;

/* The wait that keeps @holder from unlocking, if it is in one. */
static struct ll_member *wait_of(const struct ll_member *holder)
{
	const struct task_struct *task = READ_ONCE(holder->task);
	struct ll_member *waiter;

	hash_for_each_possible(blocked, waiter, by_blocked_task, (unsigned long)task)
		if (waiter->task == task)
			/* Only now is the holder known to keep still: look again. */
			return READ_ONCE(holder->holds) && READ_ONCE(holder->task) == task &&
			       READ_ONCE(holder->exec_id) == waiter->exec_id ? waiter : NULL;
	return NULL;
}

/* Add the wait of @holder to the search, unless it has been there. */
static void follow(struct list_head *search, const struct ll_member *holder)
{
	struct ll_member *waiter = wait_of(holder);

	if (waiter && waiter->last_search != searches) {
		waiter->last_search = searches;
		list_add_tail(&waiter->in_search, search);
	}
}

static void follow_holders(struct list_head *search, struct ll_member *waiter)
{
	struct ll_object *object = waiter->object;
	struct ll_meter *alone = READ_ONCE(object->arena.holder);
	struct ll_member *member;

	if (alone) {
		follow(search, container_of(alone, struct ll_member, meter));
		return;
	}

	/* A reader waits for readers only if it was put to sleep, behind a writer. */
	if (!ll_object_in(object, LL_FAMILY(RWLOCK)) || object->last_search == searches ||
	    (waiter->wants == LL_HOLDS_TO_READ && READ_ONCE(waiter->parking) != LL_PARKED))
		return;
	object->last_search = searches;
	ll_for_each_member(member, object)
		if (READ_ONCE(member->holds))
			follow(search, member);
}

static bool closes_cycle(struct ll_member *me)
{
	struct ll_member *waiter;
	LIST_HEAD(search);

	searches++;
	follow_holders(&search, me);
	/* Breadth first: the list grows as we walk it. */
	list_for_each_entry(waiter, &search, in_search) {
		if (waiter == me)
			return true;
		follow_holders(&search, waiter);
		cond_resched();
	}
	return false;
}

/* The caller has waited long for a lock. If it would for ever, make it give up. */
void ll_deadlock_check(struct ll_member *member)
{
	if (!member->wants || member->blocked)
		return;

	mutex_lock(&blocked_mutex);
	member->blocked = true;
	hash_add(blocked, &member->by_blocked_task, (unsigned long)member->task);
	if (!(member->object->description.flags & LOCKLAB_OBJECT_ALLOW_DEADLOCK) &&
	    closes_cycle(member)) {
		/* It is leaving, so nobody else need be refused for its sake. */
		hash_del(&member->by_blocked_task);
		WRITE_ONCE(member->dismissed, -EDEADLK);
	}
	mutex_unlock(&blocked_mutex);
}

/* Its wait has ended, one way or the other. */
void ll_deadlock_forget(struct ll_member *member)
{
	mutex_lock(&blocked_mutex);
	hash_del(&member->by_blocked_task);
	mutex_unlock(&blocked_mutex);
	member->blocked = false;
	WRITE_ONCE(member->dismissed, 0);
}
