/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The driver's locks are the kernel's own, and lockdep sees every use of them. But a
 * player goes to a lock only once the other has left it, and passes the turn till then.
 *
 * rig.mk lists the functions. Each takes a lock and at most one more word.
 */
#ifndef RIG_LOCKS_H
#define RIG_LOCKS_H

#include <linux/module.h>

#include "rig-turns.h"

/*
 * The driver has given RCU a function of its own since it last waited for those. Whether
 * RCU happens to have called it by now is luck, and does not count.
 */
static bool callback_unawaited;

static bool keeps_out(const struct player *player, const void *lock, bool shared)
{
	for (int i = 0; i < MAX_HELD; i++)
		if (READ_ONCE(player->held[i].lock) == lock && !(shared && player->held[i].shared))
			return true;
	return false;
}

/* An empty place holds NULL. */
static void change_held(struct player *me, const void *from, const void *to, bool shared)
{
	for (int i = 0; i < MAX_HELD; i++) {
		if (me->held[i].lock == from) {
			me->held[i].shared = shared;
			WRITE_ONCE(me->held[i].lock, to);
			return;
		}
	}
}

static void before_lock(const void *lock, bool shared)
{
	struct player *me = this_player();

	if (!me)
		return;
	take_step(me, NULL);
	if (keeps_out(me, lock, shared))
		panic("deadlock: %s waits for a lock that it holds", me->call->text);
	if (race.rounds)
		me->call->waits += keeps_out(me->other, lock, shared);
	while (!race.rounds && keeps_out(me->other, lock, shared)) {
		if (in_hardirq() && me->other->interruptible)
			panic("deadlock, were they on one CPU: %s holds the lock of %s with interrupts on",
			      me->other->call->text, me->call->text);
		wait_for_other(me);
	}
	me->call->locks++;
	change_held(me, NULL, lock, shared);
}

/* Returns the player, if any. */
static struct player *before_try(void)
{
	struct player *me = this_player();

	if (me) {
		take_step(me, NULL);
		me->call->locks++;
	}
	return me;
}

static int after_try(struct player *me, const void *lock, bool shared, int taken)
{
	if (me && taken)
		change_held(me, NULL, lock, shared);
	return taken;
}

static void before_unlock(const void *lock)
{
	struct player *me = this_player();

	if (!me)
		return;
	take_step(me, NULL);
	change_held(me, lock, NULL, false);
	me->unfenced_count = 0;
}

static void await_grace_period(void (*synchronize)(void))
{
	struct player *me = this_player();

	if (!me || race.rounds) {
		synchronize();
		return;
	}
	take_step(me, NULL);
	if (rcu_preempt_depth())
		panic("deadlock: %s waits for all readers, and is one", me->call->text);
	while (!me->other->done && me->other->reading)
		wait_for_other(me);
	me->unfenced_count = 0;
	WRITE_ONCE(me->resting, true);
	synchronize();
	WRITE_ONCE(me->resting, false);
}

static void note_deferred(void)
{
	struct player *me = this_player();

	if (me)
		me->deferred = true;
}

static void note_callback(unsigned long function)
{
	note_deferred();
	if (within_module(function, THIS_MODULE))
		WRITE_ONCE(callback_unawaited, true);
}

#define WRAP(name, before)						\
	long __real_##name(void *lock, long word);			\
	long __wrap_##name(void *lock, long word);			\
	long __wrap_##name(void *lock, long word)			\
	{								\
		before;							\
		return __real_##name(lock, word);			\
	}

#define WRAP_TRY(name, shared)						\
	int __real_##name(void *lock);					\
	int __wrap_##name(void *lock);					\
	int __wrap_##name(void *lock)					\
	{								\
		struct player *me = before_try();			\
									\
		return after_try(me, lock, shared, __real_##name(lock));\
	}

#define WRAP_WAIT(name, for_callbacks)					\
	void __real_##name(void);					\
	void __wrap_##name(void);					\
	void __wrap_##name(void)					\
	{								\
		if (for_callbacks)					\
			WRITE_ONCE(callback_unawaited, false);		\
		await_grace_period(__real_##name);			\
	}

#define WRAP_EXCLUSIVE(name)		WRAP(name, before_lock(lock, false))
#define WRAP_SHARED(name)		WRAP(name, before_lock(lock, true))
#define WRAP_TRY_EXCLUSIVE(name)	WRAP_TRY(name, false)
#define WRAP_TRY_SHARED(name)		WRAP_TRY(name, true)
#define WRAP_SEMAPHORE(name)		WRAP(name, before_try())
#define WRAP_UNLOCK(name)		WRAP(name, before_unlock(lock))
#define WRAP_DEFERRED(name)		WRAP(name, note_deferred())
#define WRAP_CALLBACK(name)		WRAP(name, note_callback(word))
#define WRAP_GRACE_PERIOD(name)		WRAP_WAIT(name, false)
#define WRAP_BARRIER(name)		WRAP_WAIT(name, true)

#endif /* RIG_LOCKS_H */
