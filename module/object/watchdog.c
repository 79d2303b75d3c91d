// SPDX-License-Identifier: GPL-2.0
/*
 * The watchdog notices what waiters cannot: that the owner is dead, or that a
 * whole run is waiting for itself. It looks at an object only while someone
 * waits for it or runs on it, so a sleeper never has to wake up to check.
 */
#include "steps/wait.h"
#include "owner.h"
#include "pending.h"
#include "watchdog.h"

#define SOON	msecs_to_jiffies(10)
#define LATER	msecs_to_jiffies(100)
#define ROUND_SLOT_NS	(100 * NSEC_PER_USEC)

static struct workqueue_struct *watchdogs;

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
		slot = max(now, booked) + ROUND_SLOT_NS;
	} while (!atomic64_try_cmpxchg(&booked_until, &booked, slot));
	return max(LATER, nsecs_to_jiffies(slot - now));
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
		queue_delayed_work(watchdogs, &object->watchdog, SOON);
	} else if (blocked || (ll_object_in(object, LL_OWNED_FAMILIES) && has_waiters(object))) {
		queue_delayed_work(watchdogs, &object->watchdog, next_round());
	}
	mutex_unlock(&object->mutex);
}

void ll_watchdog_attach(struct ll_object *object)
{
	INIT_DELAYED_WORK(&object->watchdog, watch);
}

/* A wait has begun. */
void ll_watchdog_watch(struct ll_object *object)
{
	/*
	 * Either we see that the work is no longer pending, or it sees us
	 * waiting. Pairs with set_work_pool_and_clear_pending().
	 */
	smp_mb();
	if (!delayed_work_pending(&object->watchdog))
		queue_delayed_work(watchdogs, &object->watchdog, SOON);
}

/* From an interrupt, which cannot tell the pending waits itself. */
void ll_watchdog_released(struct ll_object *object)
{
	WRITE_ONCE(object->released_in_silence, true);
	mod_delayed_work(watchdogs, &object->watchdog, 0);
}

void ll_watchdog_watch_run(struct ll_object *object)
{
	lockdep_assert_held(&object->mutex);
	object->standstill = 0;
	mod_delayed_work(watchdogs, &object->watchdog, SOON);
}

void ll_watchdog_stop(struct ll_object *object)
{
	cancel_delayed_work_sync(&object->watchdog);
}

int __init ll_watchdog_init(void)
{
	watchdogs = alloc_workqueue("locklab", WQ_UNBOUND | WQ_HIGHPRI, 0);
	return watchdogs ? 0 : -ENOMEM;
}

void ll_watchdog_exit(void)
{
	destroy_workqueue(watchdogs);
}
