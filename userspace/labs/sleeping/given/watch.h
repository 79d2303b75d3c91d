/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Shows how a lock waits. One thread takes it, and asks for it again. Each wait
 * step is counted in place of being taken, and in the end says to give up.
 */
#ifndef LAB_WATCH_H
#define LAB_WATCH_H

#define ll_wait		watched_spin
#define ll_yield	watched_yield
#define ll_may_spin	watched_budget
#define ll_setpark	watched_setpark
#define ll_park		watched_park
#define ll_futex_wait	watched_futex_wait
#define ll_futex_wake	watched_futex_wake

#include <locklab/program.h>

#define BUDGET		4	/* spins */
#define PATIENCE	20

static atomic_t spins, yields, sleeps, wakes;

bool watched_spin(struct ll_thread *me)
{
	return atomic_inc_return(&spins) < PATIENCE;
}

bool watched_yield(struct ll_thread *me)
{
	return atomic_inc_return(&yields) < PATIENCE;
}

bool watched_budget(struct ll_thread *me)
{
	return atomic_read(&spins) < BUDGET;
}

void watched_setpark(struct ll_thread *me)
{
}

bool watched_park(struct ll_thread *me)
{
	atomic_inc(&sleeps);
	return false;
}

bool watched_futex_wait(struct ll_thread *me, u32 *word, u32 expected)
{
	return READ_ONCE(*word) != expected || watched_park(me);
}

void watched_futex_wake(struct ll_thread *me, u32 *word, unsigned int count)
{
	atomic_inc(&wakes);
}

static const struct ll_kind ll_this_kind;

/* What is wrong with the counts, or NULL. */
static const char *complaint(void);

static void start(struct ll_state *lock, const struct ll_config *config)
{
	if (ll_this_kind.init)
		ll_this_kind.init(lock, config);
}

static const char *watch(struct ll_state *lock, struct ll_thread *me)
{
	if (me->slot)
		return NULL;
	if (!ll_this_kind.lock(lock, me))
		return "It does not take a free lock.";
	ll_this_kind.unlock(lock, me);
	if (!ll_this_kind.lock(lock, me))
		return "It does not take a lock that has been released.";
	if (atomic_read(&spins) + atomic_read(&yields) + atomic_read(&sleeps) + atomic_read(&wakes))
		return "It waits, or makes a wake-up call, when nobody else wants the lock.";
	if (ll_this_kind.lock(lock, me))
		return "It returns true for a lock that is held.";
	return complaint();
}

#define WATCH(name)	LL_PROGRAM(name, "How the lock waits", 1, .kind.init = start, .thread = watch)

#endif /* LAB_WATCH_H */
