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

#include "compat.h"
#include "pending.h"
#include "watchdog.h"

static void prompt(struct ll_pending *pending, int error)
{
	lockdep_assert_held(&pending->object->pending_lock);
	pending->error = pending->error ?: error;
	pending->stale = true;
	if (!pending->claimed) {
		pending->claimed = true;
		pending->prompt(pending);
	}
}

static struct ll_pending *first_of(struct ll_object *object)
{
	return list_first_entry_or_null(&object->pending, struct ll_pending, list);
}

void ll_pending_prompt_first(struct ll_object *object)
{
	unsigned long flags;

	spin_lock_irqsave(&object->pending_lock, flags);
	if (first_of(object))
		prompt(first_of(object), 0);
	spin_unlock_irqrestore(&object->pending_lock, flags);
}

static enum hrtimer_restart expire(struct hrtimer *timer)
{
	struct ll_pending *pending = container_of(timer, struct ll_pending, deadline);
	unsigned long flags;

	spin_lock_irqsave(&pending->object->pending_lock, flags);
	prompt(pending, pending->error_at_deadline);
	spin_unlock_irqrestore(&pending->object->pending_lock, flags);
	return HRTIMER_NORESTART;
}

/* It starts claimed by the caller. */
void ll_pending_init(struct ll_pending *pending, struct ll_object *object)
{
	pending->object = object;
	pending->claimed = true;
	INIT_LIST_HEAD(&pending->list);
	hrtimer_setup(&pending->deadline, expire, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
}

/* Join the back of the queue. @deadline_ns is on the kernel's clock, or 0. */
void ll_pending_queue(struct ll_pending *pending, u64 deadline_ns, int error_at_deadline)
{
	struct ll_object *object = pending->object;

	pending->from_ns = ktime_get_ns();
	pending->from_sequence = READ_ONCE(object->arena.sequence);
	pending->error_at_deadline = error_at_deadline;

	/* A release that misses this, the first time, is made good by the watchdog. */
	WRITE_ONCE(object->ever_pending, true);
	spin_lock_irq(&object->pending_lock);
	list_add_tail(&pending->list, &object->pending);
	WRITE_ONCE(object->nr_pending, object->nr_pending + 1);
	spin_unlock_irq(&object->pending_lock);

	ll_watchdog_watch(object);
	if (deadline_ns)
		hrtimer_start(&pending->deadline, deadline_ns, HRTIMER_MODE_ABS);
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

	spin_lock_irq(&object->pending_lock);
	do {
		pending->stale = false;
		*result = pending->error ?: READ_ONCE(object->error) ?: -EBUSY;
		if (*result == -EBUSY && pending == first_of(object)) {
			spin_unlock_irq(&object->pending_lock);
			*result = pending->attempt(pending);
			cond_resched();
			spin_lock_irq(&object->pending_lock);
		}
	} while (*result == -EBUSY && pending->stale && !signal_pending(current));

	if (*result == -EBUSY) {
		pending->claimed = false;
		/* Let a signal in first, if that is why we stopped. */
		if (pending->stale)
			prompt(pending, 0);
		spin_unlock_irq(&object->pending_lock);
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
	spin_unlock_irq(&object->pending_lock);
	hrtimer_cancel(&pending->deadline);
	return true;
}

/* Make it end with @error. True if the caller has thereby claimed it. */
bool ll_pending_claim(struct ll_pending *pending, int error)
{
	bool claimed;

	spin_lock_irq(&pending->object->pending_lock);
	pending->error = pending->error ?: error;
	pending->stale = true;
	claimed = !pending->claimed;
	pending->claimed = true;
	spin_unlock_irq(&pending->object->pending_lock);
	return claimed;
}

/* Cancel the longest wait that has this name. Returns 0, or -ENOENT. */
int ll_pending_cancel(struct ll_object *object, const void *client, u32 tag)
{
	struct ll_pending *pending;
	int err = -ENOENT;

	spin_lock_irq(&object->pending_lock);
	list_for_each_entry(pending, &object->pending, list) {
		if (pending->client == client && pending->tag == tag && !pending->error) {
			prompt(pending, -ECANCELED);
			err = 0;
			break;
		}
	}
	spin_unlock_irq(&object->pending_lock);
	return err;
}
