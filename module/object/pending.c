// SPDX-License-Identifier: GPL-2.0
/*
 * Waits that no thread is in, for io_uring.
 *
 * An algorithm's wait is a loop on some thread's stack, so these cannot stand in
 * its queue. They stand in one of ours. Each release prompts the first of them,
 * whose submitter then tries, in its own name; a lock therefore has an ordinary
 * owner, and no permit is taken for a thread that has died.
 *
 * Whoever has claimed a wait is the only one who may end it. Others leave word,
 * in its error and stale fields, and the claimant looks again before letting go.
 */
#include <linux/sched/signal.h>

#include "compat/compat.h"
#include "core/alarm.h"
#include "pending.h"

#define LL_ANSWER_WITHIN	(HZ / 10)

static void __prompt(struct ll_pending *pending, int error)
{
	lockdep_assert_held(&pending->object->pending_lock);
	pending->error = pending->error ?: error;
	pending->stale = true;
	if (!pending->claimed) {
		pending->claimed = true;
		pending->prompted = jiffies;
		pending->prompt(pending);
	}
}

static void prompt(struct ll_pending *pending, int error)
{
	__prompt(pending, error);
	/* Others depend on its answer, whenever it was first asked for. */
	if (pending->object->nr_pending > 1)
		ll_alarm(pending->object, LL_SOON);
}

static struct ll_pending *first_of(struct ll_object *object)
{
	return list_first_entry_or_null(&object->pending, struct ll_pending, list);
}

void ll_pending_prompt_first(struct ll_object *object)
{
	spin_lock_bh(&object->pending_lock);
	if (first_of(object))
		prompt(first_of(object), 0);
	spin_unlock_bh(&object->pending_lock);
}

/* The object has ended, so order no longer matters. Thousands of wake-ups take a while. */
void ll_pending_prompt_all(struct ll_object *object)
{
	unsigned int left;

	spin_lock_bh(&object->pending_lock);
	for (left = object->nr_pending; left && first_of(object); left--) {
		prompt(first_of(object), 0);
		list_rotate_left(&object->pending);

		spin_unlock_bh(&object->pending_lock);
		cond_resched();
		spin_lock_bh(&object->pending_lock);
	}
	spin_unlock_bh(&object->pending_lock);
}

/*
 * A submitter that is stopped, dead or deaf must not hold up the others. Send
 * its waits to the back, where a stopped thread's ioctl would go too. Returns
 * true if another submitter is behind one that has yet to answer.
 */
bool ll_pending_unblock(struct ll_object *object)
{
	struct ll_pending *first, *pending, *next;
	bool others = false;
	LIST_HEAD(silent);

	spin_lock_bh(&object->pending_lock);
	first = first_of(object);
	if (first && first->claimed)
		list_for_each_entry(pending, &object->pending, list)
			others |= pending->submitter != first->submitter;

	if (others && time_after(jiffies, first->prompted + LL_ANSWER_WITHIN)) {
		list_for_each_entry_safe(pending, next, &object->pending, list)
			if (pending->submitter == first->submitter)
				list_move_tail(&pending->list, &silent);
		list_splice_tail(&silent, &object->pending);
		/* We are the watchdog, and come back at our own pace. */
		__prompt(first_of(object), 0);
	}
	spin_unlock_bh(&object->pending_lock);
	return others;
}

static enum hrtimer_restart expire(struct hrtimer *timer)
{
	struct ll_pending *pending = container_of(timer, struct ll_pending, deadline);

	spin_lock_bh(&pending->object->pending_lock);
	prompt(pending, pending->error_at_deadline);
	spin_unlock_bh(&pending->object->pending_lock);
	return HRTIMER_NORESTART;
}

/* It starts claimed by the caller. */
void ll_pending_init(struct ll_pending *pending, struct ll_object *object)
{
	pending->object = object;
	pending->submitter = current;
	pending->claimed = true;
	pending->prompted = jiffies;
	INIT_LIST_HEAD(&pending->list);
	hrtimer_setup(&pending->deadline, expire, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_SOFT);
}

/* Join the back of the queue. @deadline_ns is on the kernel's clock, or 0. */
void ll_pending_queue(struct ll_pending *pending, u64 deadline_ns, int error_at_deadline)
{
	struct ll_object *object = pending->object;

	pending->from_ns = ktime_get_ns();
	pending->from_sequence = READ_ONCE(object->arena.sequence);
	pending->error_at_deadline = error_at_deadline;

	/* A release that misses this, the first time, is made good by the watchdog. */
	if (!READ_ONCE(object->ever_pending)) {
		WRITE_ONCE(object->ever_pending, true);
		WRITE_ONCE(object->released_in_silence, true);
	}
	spin_lock_bh(&object->pending_lock);
	list_add_tail(&pending->list, &object->pending);
	WRITE_ONCE(object->nr_pending, object->nr_pending + 1);
	spin_unlock_bh(&object->pending_lock);

	ll_alarm(object, LL_SOON);
	if (deadline_ns)
		hrtimer_start(&pending->deadline, deadline_ns, HRTIMER_MODE_ABS_SOFT);
}

/**
 * ll_pending_settle - look at a wait that the caller has claimed
 * @pending: the wait
 * @result: how it ended
 *
 * Return: true if it has ended, and is the caller's to free. False if it waits
 * on: the claim is then gone, and the caller must not touch it again.
 */
bool ll_pending_settle(struct ll_pending *pending, int *result)
{
	struct ll_object *object = pending->object;

	spin_lock_bh(&object->pending_lock);
	do {
		pending->stale = false;
		*result = READ_ONCE(object->error) ?: -EBUSY;
		/* What is free is granted, even if the deadline has passed. */
		if (*result == -EBUSY && pending->error != -ECANCELED && pending == first_of(object)) {
			spin_unlock_bh(&object->pending_lock);
			*result = pending->attempt(pending);
			cond_resched();
			spin_lock_bh(&object->pending_lock);
		}
		if (*result == -EBUSY && pending->error)
			*result = pending->error;
	} while (*result == -EBUSY && pending->stale && !signal_pending(current));

	if (*result == -EBUSY) {
		pending->claimed = false;
		/* Let a signal in first, if that is why we stopped. */
		if (pending->stale)
			prompt(pending, 0);
		spin_unlock_bh(&object->pending_lock);
		return false;
	}

	if (!list_empty(&pending->list)) {
		bool was_first = pending == first_of(object);

		list_del(&pending->list);
		WRITE_ONCE(object->nr_pending, object->nr_pending - 1);
		/* There may be a permit, or room for a reader, for the next one too. */
		if (was_first && first_of(object))
			prompt(first_of(object), 0);
	}
	if (*result == -ETIMEDOUT)
		ll_add(object->pending_timeouts, 1);
	spin_unlock_bh(&object->pending_lock);
	hrtimer_cancel(&pending->deadline);
	return true;
}

/* Make it end with @error. True if the caller has thereby claimed it. */
bool ll_pending_claim(struct ll_pending *pending, int error)
{
	bool claimed;

	spin_lock_bh(&pending->object->pending_lock);
	pending->error = pending->error ?: error;
	pending->stale = true;
	claimed = !pending->claimed;
	pending->claimed = true;
	spin_unlock_bh(&pending->object->pending_lock);
	return claimed;
}

/* Cancel the longest wait that has this name. Returns 0, or -ENOENT. */
int ll_pending_cancel(struct ll_object *object, const void *client, u32 tag)
{
	struct ll_pending *pending;
	int err = -ENOENT;

	spin_lock_bh(&object->pending_lock);
	list_for_each_entry(pending, &object->pending, list) {
		if (pending->client == client && pending->tag == tag && !pending->error) {
			prompt(pending, -ECANCELED);
			err = 0;
			break;
		}
	}
	spin_unlock_bh(&object->pending_lock);
	return err;
}
