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

	/* A holder in userspace may unlock at any time, and a stopped thread come back. */
	if (READ_ONCE(member->holds) || member->seat)
		return LL_MOVING;
	if (activity == LL_IDLE || activity == LL_INTERRUPTING)
		return LL_STUCK;
	return ll_meter_progress(&member->meter, ll_is_asleep(member));
}

/* With no permit to be had, a semaphore is right to keep all waiting: anyone may yet post. */
static bool awaits_a_post(const struct ll_object *object)
{
	return ll_object_in(object, LL_FAMILY(SEMAPHORE)) &&
	       (ll_permits_left(&object->arena, &object->config) <= 0 ||
		READ_ONCE(object->forgets_permits));
}

/* One round. True if it proves the runs deadlocked. */
static bool is_deadlocked(struct ll_object *object)
{
	enum ll_progress progress = awaits_a_post(object) ? LL_MOVING : LL_STUCK;
	struct ll_member *member;

	ll_for_each_member(member, object)
		progress = max(progress, progress_of(member));
	if (progress == LL_UNSURE)
		return false;

	object->standstill = progress == LL_STUCK ? object->standstill + 1 : 0;
	ll_for_each_member(member, object)
		ll_meter_new_round(&member->meter);
	return object->standstill >= LL_STANDSTILL_ROUNDS;
}

/* False if there is no run. */
static bool watch_runs(struct ll_object *object)
{
	bool running, deadlocked;

	spin_lock(&object->lock);
	running = object->runners;
	deadlocked = running && is_deadlocked(object);
	if (deadlocked)
		ll_dismiss_runners(object, -EDEADLK);
	spin_unlock(&object->lock);
	if (deadlocked)
		ll_nudge_all(object);
	return running;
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
	bool running, blocked;

	ll_reap(object);
	running = watch_runs(object);
	/* Runs and interrupts release without telling the waits that are pending. */
	if (xchg(&object->released_in_silence, false) || running)
		ll_pending_notify(object);
	blocked = ll_pending_unblock(object);

	if (running)
		ll_alarm(object, LL_SOON);
	else if (blocked || (ll_object_in(object, LL_OWNED_FAMILIES) && has_waiters(object)))
		ll_alarm(object, next_round());
}

void ll_watchdog_attach(struct ll_object *object)
{
	INIT_DELAYED_WORK(&object->watchdog, watch);
}
