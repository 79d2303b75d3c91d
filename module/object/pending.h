/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOCKLAB_PENDING_H
#define LOCKLAB_PENDING_H

#include <linux/hrtimer.h>

#include "core/alarm.h"

/* A wait with no thread in it. */
struct ll_pending {
	struct ll_object *object;	/* of which it is a user */
	/* Have the submitter call ll_pending_settle() soon. Must not sleep. */
	void (*prompt)(struct ll_pending *pending);
	/* Take what it waits for, without waiting. -EBUSY if that cannot be done yet. */
	int (*attempt)(struct ll_pending *pending);
	const void *client;		/* these two name it, for cancelling */
	u32 tag;
	struct task_struct *submitter;
	u64 from_ns;
	u64 from_sequence;
	struct hrtimer deadline;
	int error_at_deadline;

	/* Under the object's pending_lock. */
	struct list_head list;
	bool aside;			/* which list */
	int error;			/* why it must end */
	bool claimed;			/* someone is settling it, or will */
	unsigned long prompted;		/* when, in jiffies */
	bool stale;			/* things have changed since they looked */
};

void ll_pending_init(struct ll_pending *pending, struct ll_object *object);
void ll_pending_queue(struct ll_pending *pending, u64 deadline_ns, int error_at_deadline);
bool ll_pending_settle(struct ll_pending *pending, int *result);
bool ll_pending_claim(struct ll_pending *pending, int error);
int ll_pending_cancel(struct ll_object *object, const void *client, u32 tag);
void ll_pending_prompt_first(struct ll_object *object);
void ll_pending_prompt_all(struct ll_object *object);
bool ll_pending_unblock(struct ll_object *object);
void ll_pending_add_counts(struct ll_object *object, struct locklab_stats *stats);
void ll_pending_reset_counts(struct ll_object *object);
bool ll_pending_in_line(struct ll_object *object);

/* The object may have become free. Not from an interrupt. */
static inline void ll_pending_notify(struct ll_object *object)
{
	if (unlikely(READ_ONCE(object->ever_pending)))
		ll_pending_prompt_first(object);
}

/* The same from an interrupt, which must leave the telling to the watchdog. */
static inline void ll_pending_notify_later(struct ll_object *object)
{
	if (READ_ONCE(object->ever_pending)) {
		WRITE_ONCE(object->released_in_silence, true);
		ll_alarm_anew(object, 0);
	}
}

#endif /* LOCKLAB_PENDING_H */
