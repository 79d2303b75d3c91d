// SPDX-License-Identifier: GPL-2.0
/*
 * The watchdog notices what waiters cannot: that the owner is dead, or that a
 * whole run is waiting for itself. It looks at an object only while someone
 * waits for it or runs on it, so a sleeper never has to wake up to check.
 */
#include "core/alarm.h"
#include "steps/park.h"
#include "owner.h"
#include "pending.h"
#include "watchdog.h"

#define LL_LATER	msecs_to_jiffies(100)
#define LL_ROUND_SLOT_NS	(100 * NSEC_PER_USEC)

static enum ll_progress progress_of(struct ll_member *member)
{
	enum ll_activity activity = READ_ONCE(member->activity);

	/* A holder in userspace may unlock at any time. */
	if (READ_ONCE(member->holds))
		return LL_MOVING;
	if (activity == LL_IDLE || activity == LL_INTERRUPTING)
		return LL_STUCK;
	return ll_meter_progress(&member->meter, ll_is_asleep(member));
}

static void watch_run(struct ll_object *object)
{
	enum ll_progress progress = LL_STUCK;
	struct ll_member *member;

	ll_for_each_member(member, object)
		progress = max(progress, progress_of(member));
	if (progress == LL_UNSURE)
		return;

	object->standstill = progress == LL_STUCK ? object->standstill + 1 : 0;
	ll_for_each_member(member, object) {
		ll_meter_new_round(&member->meter);
		if (object->standstill >= LL_STANDSTILL_ROUNDS &&
		    READ_ONCE(member->activity) == LL_RUNNING)
			ll_dismiss(member, -EDEADLK);
	}
}

static bool has_waiters(struct ll_object *object)
{
	struct ll_member *member;

	ll_for_each_member(member, object)
		if (READ_ONCE(member->meter.waiting))
			return true;
	return READ_ONCE(object->nr_pending);
}

/* LATER, unless so many objects are watched that we would be the machine's main load. */
static unsigned long next_round(void)
{
	static atomic64_t booked_until;
	s64 now = ktime_get_ns(), booked = atomic64_read(&booked_until), slot;

	do {
		slot = max(now, booked) + LL_ROUND_SLOT_NS;
	} while (!atomic64_try_cmpxchg(&booked_until, &booked, slot));
	return max(LL_LATER, nsecs_to_jiffies(slot - now));
}

static void watch(struct work_struct *work)
{
	struct ll_object *object = container_of(work, struct ll_object, watchdog.work);
	bool blocked;

	mutex_lock(&object->mutex);
	ll_reap(object);
	/* Runs and interrupts release without telling the waits that are pending. */
	if (xchg(&object->released_in_silence, false) || object->runners)
		ll_pending_notify(object);
	blocked = ll_pending_unblock(object);

	if (object->runners) {
		watch_run(object);
		ll_alarm(object, LL_SOON);
	} else if (blocked || (ll_object_in(object, LL_OWNED_FAMILIES) && has_waiters(object))) {
		ll_alarm(object, next_round());
	}
	mutex_unlock(&object->mutex);
}

void ll_watchdog_attach(struct ll_object *object)
{
	INIT_DELAYED_WORK(&object->watchdog, watch);
}

void ll_watchdog_watch_run(struct ll_object *object)
{
	lockdep_assert_held(&object->mutex);
	object->standstill = 0;
	ll_alarm_anew(object, LL_SOON);
}

void ll_watchdog_stop(struct ll_object *object)
{
	cancel_delayed_work_sync(&object->watchdog);
}
