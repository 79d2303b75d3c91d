// SPDX-License-Identifier: GPL-2.0
/*
 * The guard, and waking: mostly done under the guard, and put off until it is
 * dropped. Nothing here sleeps, so an interrupt may call all of it.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include "guard.h"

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

/* Make every thread that is making passes give up, once ll_nudge_all() has followed. */
void ll_dismiss_runners(struct ll_object *object, int reason)
{
	struct ll_member *member;

	/* A thread stops running under this lock, and forgets its dismissal then. */
	lockdep_assert_held(&object->lock);
	ll_for_each_member(member, object)
		if (READ_ONCE(member->activity) == LL_RUNNING && !member->dismissed)
			WRITE_ONCE(member->dismissed, reason);
}

/* Make all who wait give up, and all later calls fail, with @error. */
void ll_turn_away(struct ll_object *object, int error)
{
	WRITE_ONCE(object->error, error);
	ll_nudge_all(object);
}

/* The kind's code broke a rule: say which, and run no more of it. */
void ll_object_fault(struct ll_object *object, const char *mistake)
{
	if (READ_ONCE(object->error))
		return;
	pr_notice_ratelimited("object %llu is out of use: its kind, %s, %s\n",
			      object->description.id, object->description.kind, mistake);
	ll_turn_away(object, -ENOTRECOVERABLE);
}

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
