// SPDX-License-Identifier: GPL-2.0
/*
 * Sleeping: park and unpark, the guard, and futex-style waits built from them.
 *
 *	UNPARKED -- setpark, park --> PARKED -- unpark --> WOKEN
 *	    ^                           |                    |
 *	    +--------- gives up --------+---- park returns --+
 *
 * Both ways out of PARKED are atomic, so either the sleeper learns of an unpark
 * or the unpark finds nobody parked.
 */
#include <linux/hrtimer.h>
#include <linux/sched/signal.h>

#include "deadlock.h"
#include "wait.h"

/* Have @member look again at why it sleeps, if it does. Any context. */
void ll_nudge(struct ll_member *member)
{
	rcuwait_wake_up(&member->sleeper);
}

/* One by one: wake_up_all() would keep interrupts off until the last was woken. */
void ll_nudge_all(struct ll_object *object)
{
	struct ll_member *member;

	/* A thread that joins later than this sees why we nudged. */
	smp_mb();
	ll_for_each_member(member, object)
		ll_nudge(member);
}

bool ll_is_asleep(struct ll_member *member)
{
	return rcuwait_active(&member->sleeper) && READ_ONCE(member->parking) == LL_PARKED;
}

/* Or until there is a reason to give up. Whoever makes @done true must nudge. */
void ll_sleep_until(struct ll_member *member, bool (*done)(const void *what), const void *what)
{
	ktime_t deadline = member->deadline_ns;

	prepare_to_rcuwait(&member->sleeper);
	for (;;) {
		/* Pairs with the barrier in rcuwait_wake_up(). */
		set_current_state(TASK_INTERRUPTIBLE);
		if (done(what) || ll_gives_up(member))
			break;
		schedule_hrtimeout_range(deadline ? &deadline : NULL, current->timer_slack_ns,
					 HRTIMER_MODE_ABS);
	}
	finish_rcuwait(&member->sleeper);
}

static bool is_woken(const void *what)
{
	const struct ll_member *member = what;

	return READ_ONCE(member->parking) == LL_WOKEN;
}

void ll_setpark(struct ll_thread *me)
{
	WRITE_ONCE(ll_member_of(me)->parking, LL_PARKED);
}
EXPORT_SYMBOL_GPL(ll_setpark);

void ll_linger(struct ll_thread *me)
{
	while (!is_woken(ll_member_of(me)) && ll_may_spin(me) && ll_wait(me))
		;
}
EXPORT_SYMBOL_GPL(ll_linger);

bool ll_park(struct ll_thread *me)
{
	struct ll_member *member = ll_member_of(me);
	bool sleeps, woken;

	if (unlikely(member->atomic && !member->trying))
		ll_object_fault(member->object, "slept in atomic context: drop LOCKLAB_KIND_IRQ_SAFE");

	cmpxchg(&member->parking, LL_UNPARKED, LL_PARKED);
	sleeps = ll_take_step(member) && !is_woken(member);
	if (sleeps) {
		ll_deadlock_check(member);
		ll_count(&member->meter, sleeps);
		trace_locklab_sleep(&member->meter);
		ll_sleep_until(member, is_woken, member);
		trace_locklab_wake(&member->meter);
	}
	/* Pairs with ll_unpark(): we now see all that the waker did. */
	woken = xchg(&member->parking, LL_UNPARKED) == LL_WOKEN;
	if (sleeps && woken)
		ll_count(&member->meter, wakeups);
	else
		ll_breathe(member);
	return woken;
}
EXPORT_SYMBOL_GPL(ll_park);

/*
 * Waking a task is slow, and it would only run into the guard that we hold. So
 * wake-ups wait until we drop it, as with the kernel's wake_q. The last on the
 * list points at itself.
 */
static void wake_later(struct ll_member *waker, struct ll_member *member)
{
	/* Still on another waker's list: that nudge will do. */
	if (READ_ONCE(member->next_to_wake))
		return;
	WRITE_ONCE(member->next_to_wake, member);
	if (waker->first_to_wake)
		WRITE_ONCE(waker->last_to_wake->next_to_wake, member);
	else
		waker->first_to_wake = member;
	waker->last_to_wake = member;
}

static void wake_now(struct ll_member *waker)
{
	while (waker->first_to_wake) {
		struct ll_member *member = waker->first_to_wake;
		struct ll_member *next = READ_ONCE(member->next_to_wake);

		waker->first_to_wake = next == member ? NULL : next;
		/* The barrier in the nudge pairs with the one in ll_unpark(). */
		WRITE_ONCE(member->next_to_wake, NULL);
		ll_nudge(member);
	}
}

void ll_unpark(struct ll_thread *me, struct ll_thread *thread)
{
	struct ll_member *waker = ll_member_of(me), *member = ll_member_of(thread);

	if (cmpxchg(&member->parking, LL_PARKED, LL_WOKEN) != LL_PARKED)
		return;
	if (waker->guard_depth)
		wake_later(waker, member);
	else
		ll_nudge(member);
}
EXPORT_SYMBOL_GPL(ll_unpark);

/* The depth is counted so that a mistake gets a message, and not a dead CPU. */
void ll_guard(struct ll_thread *me)
{
	struct ll_member *member = ll_member_of(me);

	if (unlikely(member->guard_depth++)) {
		ll_object_fault(member->object, "took the guard twice: call ll_unguard() first");
		return;
	}
	raw_spin_lock_irqsave(&member->object->guard, member->guard_flags);
	__release(&member->object->guard);
}
EXPORT_SYMBOL_GPL(ll_guard);

void ll_unguard(struct ll_thread *me)
{
	struct ll_member *member = ll_member_of(me);

	if (unlikely(!member->guard_depth)) {
		ll_object_fault(member->object, "dropped a guard that it did not hold");
		return;
	}
	if (--member->guard_depth)
		return;
	__acquire(&member->object->guard);
	raw_spin_unlock_irqrestore(&member->object->guard, member->guard_flags);
	wake_now(member);
}
EXPORT_SYMBOL_GPL(ll_unguard);

void ll_seize_guard(struct ll_member *member)
{
	member->guard_depth = 1;
	ll_unguard(&member->thread);
	ll_object_fault(member->object, "returned holding the guard: call ll_unguard() on every path");
}

/*
 * Returns 0 if woken, -EAGAIN if the word has changed, or -EINTR on giving up.
 *
 * The waker changes the word and then takes the guard; we take the guard and
 * then read the word. So either we see the change, or the waker sees us.
 */
int ll_futex_sleep(struct ll_member *member, const u32 *word, u32 expected)
{
	struct ll_thread *me = &member->thread;
	int err = -EAGAIN;

	ll_guard(me);
	if (READ_ONCE(*word) == expected) {
		member->futex_word = word;
		err = ll_sleep_on(&member->object->futex_waiters, me) ? 0 : -EINTR;
	}
	ll_unguard(me);
	return err;
}

/* Wake the longest sleepers on @word, and return how many. */
unsigned int ll_futex_rouse(struct ll_member *member, const u32 *word, unsigned int count)
{
	struct ll_thread *me = &member->thread, *waiter, *next;
	unsigned int woken = 0;

	ll_guard(me);
	for (waiter = member->object->futex_waiters.head; waiter && woken < count; waiter = next) {
		next = waiter->next;
		if (ll_member_of(waiter)->futex_word == word) {
			ll_wake(me, waiter);
			woken++;
		}
	}
	ll_unguard(me);
	return woken;
}

bool ll_futex_wait(struct ll_thread *me, u32 *word, u32 expected)
{
	int err = ll_futex_sleep(ll_member_of(me), word, expected);

	/* A word that never keeps still must not keep us here for ever. */
	return err == -EAGAIN ? ll_wait(me) : !err;
}
EXPORT_SYMBOL_GPL(ll_futex_wait);

void ll_futex_wake(struct ll_thread *me, u32 *word, unsigned int count)
{
	ll_futex_rouse(ll_member_of(me), word, count);
}
EXPORT_SYMBOL_GPL(ll_futex_wake);
