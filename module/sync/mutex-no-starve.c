// SPDX-License-Identifier: GPL-2.0
/*
 * A lock that nobody starves at, from semaphores that they can (Morris, 1979).
 *
 * There are two waiting rooms, each with a turnstile at its exit, and one
 * permit between the two turnstiles. Arrivals gather in the first room, and
 * move to the second one by one until the first is empty. Then the first
 * turnstile stays shut until all in the second room have had the lock. So
 * nobody gets two turns in a round, whichever waiter a turnstile prefers.
 *
 * Ours prefer the latest, which is as unfair as they can be. The guard stands
 * in for Morris's third semaphore, around the counts.
 *
 * It has mutual exclusion and nobody starves, but it is not FIFO. Threads that
 * give up and come back make a round longer, for as long as they keep it up.
 */
#include "binary.h"

struct ll_room {
	unsigned int count;
	struct ll_binary turnstile;
};

struct ll_state {
	struct ll_room first;
	struct ll_room second;
};

static bool morris_give_up(struct ll_state *lock, struct ll_thread *me, struct ll_room *room);

/* A weak post: the permit goes to some waiter. Needs the guard. */
static void morris_open(struct ll_room *room, struct ll_thread *me)
{
	if (room->turnstile.waiters.tail)
		ll_wake(me, room->turnstile.waiters.tail);
	else
		room->turnstile.open = true;
}

static bool morris_lock(struct ll_state *lock, struct ll_thread *me)
{
	ll_guard(me);
	lock->first.count++;
	ll_unguard(me);

	if (!binary_wait(&lock->first.turnstile, me))
		return morris_give_up(lock, me, &lock->first);
	ll_guard(me);
	lock->first.count--;
	lock->second.count++;
	morris_open(lock->first.count ? &lock->first : &lock->second, me);
	ll_unguard(me);

	if (!binary_wait(&lock->second.turnstile, me))
		return morris_give_up(lock, me, &lock->second);
	return true;
}

static void morris_unlock(struct ll_state *lock, struct ll_thread *me)
{
	ll_guard(me);
	lock->second.count--;
	morris_open(lock->second.count ? &lock->second : &lock->first, me);
	ll_unguard(me);
}

/* Leave @room. The permit must not be left waiting at a room that is now empty. */
static bool morris_give_up(struct ll_state *lock, struct ll_thread *me, struct ll_room *room)
{
	ll_guard(me);
	if (--room->count == 0 && __binary_trywait(&room->turnstile))
		morris_open(lock->second.count ? &lock->second : &lock->first, me);
	ll_unguard(me);
	return false;
}

static void morris_init(struct ll_state *lock, const struct ll_config *config)
{
	lock->first.turnstile.open = true;
}

LL_KIND(.name		= "mutex-no-starve",
	.summary	= "Morris's starvation-free mutex from weak semaphores",
	.claims		= LL_STARVATION_FREE_LOCK,
	.init		= morris_init,
	.lock		= morris_lock,
	.unlock		= morris_unlock);
