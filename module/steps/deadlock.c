// SPDX-License-Identifier: GPL-2.0
/*
 * Refusing the wait that would close a cycle of owned locks.
 *
 * A thread enters the table of the blocked once its wait has become a long one,
 * and follows the chain from there: who holds what I want, and what does that
 * thread want? Short waits, and locks that are free, never come here.
 *
 * The table is the whole machine's, and a chain can be of any length. So the
 * lock is held for one link at a time, and the chain may change as we follow it.
 * But a thread cannot unlock anything during a wait, and each wait has a serial
 * number. If every wait of a cycle is still there once we have been round it,
 * they were all there together, and the cycle is real.
 *
 * A search follows only waits that are older than its own. So of a cycle's
 * threads the last to enter finds it, and no other is refused.
 */
#include <linux/slab.h>

#include "deadlock.h"
#include "terms.h"

#define LL_READERS_AT_ONCE	64

static DEFINE_SPINLOCK(blocked_lock);
static DEFINE_HASHTABLE(blocked, 10);	/* members, by task */
static u64 last_serial;

/* A wait that a search has come to. Its task is only a key: it may be gone. */
struct ll_chain_link {
	const struct task_struct *task;
	u64 serial;
	struct ll_chain_link *waited_for_by;
	struct list_head in_order;
	struct hlist_node by_serial;
};

struct ll_search {
	struct ll_member *me;
	struct ll_chain_link start;
	struct list_head links;
	DECLARE_HASHTABLE(seen, 5);
};

static struct ll_member *wait_of(const struct task_struct *task)
{
	struct ll_member *waiter;

	lockdep_assert_held(&blocked_lock);
	hash_for_each_possible(blocked, waiter, by_blocked_task, (unsigned long)task)
		if (waiter->task == task)
			return waiter;
	return NULL;
}

/* Its member, unless the wait has ended. That keeps its object and their members in memory. */
static struct ll_member *still_waiting(const struct ll_chain_link *link)
{
	struct ll_member *waiter = wait_of(link->task);

	return waiter && waiter->blocked_as == link->serial ? waiter : NULL;
}

/* The wait that keeps @holder from unlocking, if it is in one. */
static struct ll_member *wait_of_holder(const struct ll_member *holder)
{
	const struct task_struct *task = READ_ONCE(holder->task);
	struct ll_member *waiter = READ_ONCE(holder->holds) ? wait_of(task) : NULL;

	/* Only now is the holder known to keep still: look again. */
	return waiter && READ_ONCE(holder->holds) && READ_ONCE(holder->task) == task &&
	       READ_ONCE(holder->exec_id) == waiter->exec_id ? waiter : NULL;
}

/* The wait of one holder that @waiter waits for. *@rest is where to look on, or NULL. */
static struct ll_member *next_wait(struct ll_member *waiter, struct ll_member **rest)
{
	struct ll_object *object = waiter->object;
	struct ll_member *found = NULL;
	unsigned int i;

	if (!*rest) {
		struct ll_meter *alone = READ_ONCE(object->arena.holder);

		if (alone)
			return wait_of_holder(container_of(alone, struct ll_member, meter));
		/* A reader waits for readers only if it was put to sleep, behind a writer. */
		if (!ll_object_in(object, LL_FAMILY(RWLOCK)) ||
		    (waiter->wants == LL_HOLDS_TO_READ && READ_ONCE(waiter->parking) != LL_PARKED))
			return NULL;
		*rest = ll_first_member(object);
	}
	for (i = 0; *rest && !found && i < LL_READERS_AT_ONCE; i++) {
		found = wait_of_holder(*rest);
		*rest = (*rest)->next;
	}
	return found;
}

/* Short of memory the search is the poorer: it may miss a cycle, but invents none. */
static void add_link(struct ll_search *search, const struct ll_chain_link *found)
{
	struct ll_chain_link *link;

	hash_for_each_possible(search->seen, link, by_serial, found->serial)
		if (link->serial == found->serial)
			return;
	link = kmemdup(found, sizeof(*link), GFP_KERNEL_ACCOUNT);
	if (link) {
		list_add_tail(&link->in_order, &search->links);
		hash_add(search->seen, &link->by_serial, link->serial);
	}
}

static bool all_still_waiting(const struct ll_chain_link *link)
{
	bool waiting = true;

	for (; link && waiting; link = link->waited_for_by) {
		spin_lock(&blocked_lock);
		waiting = still_waiting(link);
		spin_unlock(&blocked_lock);
		cond_resched();
	}
	return waiting;
}

/* Add the waits that @link waits for. True if the searcher's own is one of them. */
static bool follow(struct ll_search *search, struct ll_chain_link *link)
{
	struct ll_member *rest = NULL;

	do {
		struct ll_chain_link found = { .waited_for_by = link };
		struct ll_member *waiter, *next;

		spin_lock(&blocked_lock);
		waiter = still_waiting(link);
		next = waiter ? next_wait(waiter, &rest) : NULL;
		if (next) {
			found.task = next->task;
			found.serial = next->blocked_as;
		}
		spin_unlock(&blocked_lock);

		if (!waiter)
			return false;
		if (next == search->me)
			return all_still_waiting(link);
		if (next && found.serial < search->start.serial)
			add_link(search, &found);
		cond_resched();
	} while (rest);
	return false;
}

static bool closes_cycle(struct ll_member *me)
{
	struct ll_search search = { .me = me, .start = { me->task, me->blocked_as } };
	struct ll_chain_link *link, *next;
	bool closed;

	INIT_LIST_HEAD(&search.links);
	closed = follow(&search, &search.start);
	/* Breadth first: the list grows as we walk it. */
	list_for_each_entry(link, &search.links, in_order) {
		if (closed || ll_must_stop(me))
			break;
		closed = follow(&search, link);
	}
	list_for_each_entry_safe(link, next, &search.links, in_order)
		kfree(link);
	return closed;
}

/* From now on the caller's wait for member->wants can be part of a cycle. */
void ll_deadlock_enter(struct ll_member *member)
{
	spin_lock(&blocked_lock);
	member->blocked_as = ++last_serial;
	hash_add(blocked, &member->by_blocked_task, (unsigned long)member->task);
	spin_unlock(&blocked_lock);
}

/* The caller has waited long for a lock. If it would for ever, make it give up. */
void ll_deadlock_check(struct ll_member *member)
{
	if (!member->wants || member->blocked_as)
		return;
	ll_deadlock_enter(member);
	if (member->object->description.flags & LOCKLAB_OBJECT_ALLOW_DEADLOCK ||
	    !closes_cycle(member))
		return;

	/* It is leaving, so nobody else need be refused for its sake. */
	spin_lock(&blocked_lock);
	hash_del(&member->by_blocked_task);
	spin_unlock(&blocked_lock);
	WRITE_ONCE(member->dismissed, -EDEADLK);
}

/* Its wait has ended, one way or the other. */
void ll_deadlock_forget(struct ll_member *member)
{
	spin_lock(&blocked_lock);
	hash_del(&member->by_blocked_task);
	member->blocked_as = 0;
	spin_unlock(&blocked_lock);
	WRITE_ONCE(member->dismissed, 0);
}
