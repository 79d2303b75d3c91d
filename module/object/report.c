// SPDX-License-Identifier: GPL-2.0
/*
 * Adding up an object's meters.
 *
 * Nothing stops the threads meanwhile, so while they run, two fields can be a
 * few acquisitions apart. Once they rest, every figure is exact.
 */
#include <linux/slab.h>

#include "steps/park.h"
#include "mapping.h"
#include "owner.h"
#include "reference.h"
#include "report.h"

static enum locklab_thread_state state_of(struct ll_member *member)
{
	enum ll_holding holds = READ_ONCE(member->holds);

	if (!member->task)
		return LOCKLAB_THREAD_GONE;
	if (holds)
		return holds == LL_HOLDS_TO_READ ? LOCKLAB_THREAD_READING : LOCKLAB_THREAD_HOLDING;
	if (READ_ONCE(member->meter.waiting))
		return ll_is_asleep(member) ? LOCKLAB_THREAD_SLEEPING : LOCKLAB_THREAD_SPINNING;
	if (READ_ONCE(member->activity) == LL_RUNNING)
		return LOCKLAB_THREAD_RUNNING;
	return LOCKLAB_THREAD_IDLE;
}

static void fill_row(struct locklab_stats *stats, struct locklab_thread *row,
		     struct ll_member *member)
{
	memcpy(row->comm, member->comm, strlen(member->comm));
	row->tid = member->tid;
	row->state = state_of(member);

	if (row->state == LOCKLAB_THREAD_HOLDING || row->state == LOCKLAB_THREAD_READING) {
		stats->holders++;
	} else if (row->state == LOCKLAB_THREAD_SPINNING || row->state == LOCKLAB_THREAD_SLEEPING) {
		/* Since when; age_waits() turns that into how long. */
		row->waiting_ns = READ_ONCE(member->meter.wait_from_ns);
		stats->waiters++;
	}
}

/* One "now" for all rows, so that they sort into the order of arrival. */
static void age_waits(struct locklab_thread *rows, unsigned int count)
{
	u64 now = ktime_get_ns();
	unsigned int i;

	for (i = 0; i < count; i++)
		if (rows[i].waiting_ns)
			rows[i].waiting_ns = now - rows[i].waiting_ns;
}

struct ll_report *ll_report_compile(struct ll_object *object)
{
	struct ll_report *report;
	struct ll_member *member;
	unsigned int rows = 0, row;

	lockdep_assert_held(&object->mutex);
	ll_for_each_member(member, object)
		rows += !!member->tid;
	report = kvzalloc(struct_size(report, threads, rows), GFP_KERNEL_ACCOUNT);
	if (!report)
		return NULL;

	/* The list has the newest first. */
	row = rows;
	ll_for_each_member(member, object) {
		/* Pairs with the release in ll_member_zero(). */
		bool counts = smp_load_acquire(&member->epoch) == object->epoch;
		struct locklab_thread *thread;

		if (counts)
			ll_stats_add(&report->stats, &member->meter);
		if (!member->tid)
			continue;

		thread = &report->threads[--row];
		fill_row(&report->stats, thread, member);
		if (counts) {
			thread->acquisitions = READ_ONCE(member->meter.tally.acquisitions) -
					       member->inherited;
			thread->wait_steps = READ_ONCE(member->meter.steps);
		}
	}
	age_waits(report->threads, rows);
	ll_mapping_add_counts(object, &report->stats);
	report->stats.waiters += READ_ONCE(object->nr_pending);
	report->stats.timeouts += READ_ONCE(object->pending_timeouts);
	report->stats.lost_updates = object->lost_updates;
	ll_stats_finish(&report->stats, report->threads, rows);
	return report;
}

struct ll_report *ll_report_take(struct ll_object *object)
{
	struct ll_report *report;

	mutex_lock(&object->mutex);
	if (object->final) {
		size_t size = struct_size(report, threads, object->final->stats.threads);

		report = kvmalloc(size, GFP_KERNEL_ACCOUNT);
		if (report)
			memcpy(report, object->final, size);
	} else {
		ll_reap(object);
		report = ll_report_compile(object);
	}
	if (report)
		ll_object_describe(object, &report->stats.object);
	mutex_unlock(&object->mutex);
	return report;
}

/* Each thread zeroes its own meter, when it next sees the epoch. */
void ll_report_reset(struct ll_object *object)
{
	mutex_lock(&object->mutex);
	ll_reap(object);
	WRITE_ONCE(object->epoch, object->epoch + 1);
	WRITE_ONCE(object->arena.cpu, 0);
	object->lost_updates = 0;
	ll_mapping_reset_counts(object);
	spin_lock_bh(&object->pending_lock);
	object->pending_timeouts = 0;
	spin_unlock_bh(&object->pending_lock);
	mutex_unlock(&object->mutex);
}
