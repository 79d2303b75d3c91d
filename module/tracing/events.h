/* SPDX-License-Identifier: GPL-2.0 */
/* Tracepoints, for ftrace and perf. docs/statistics.md says when each fires. */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM locklab

#if !defined(LOCKLAB_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define LOCKLAB_TRACE_H

#include <linux/tracepoint.h>

#include "../../uapi/locklab.h"

#ifndef LOCKLAB_TAG
#define LOCKLAB_TAG
/* Whose event it is. Each meter carries one. */
struct ll_tag {
	u64 id;			/* of the object */
	u32 tid;		/* in the first pid namespace, like the tracer's own */
	void *lock;		/* NULL for a peer, which reports its own contention */
};

void ll_trace_wait_begin(const struct ll_tag *tag);
void ll_trace_wait_end(const struct ll_tag *tag, bool acquired);
#endif

TRACE_EVENT(locklab_create,
	TP_PROTO(const struct locklab_object *object),
	TP_ARGS(object),
	TP_STRUCT__entry(
		__field(u64, id)
		__array(char, kind, LOCKLAB_KIND_SIZE)
		__array(char, name, LOCKLAB_NAME_SIZE)
	),
	TP_fast_assign(
		__entry->id = object->id;
		memcpy(__entry->kind, object->kind, LOCKLAB_KIND_SIZE);
		memcpy(__entry->name, object->name, LOCKLAB_NAME_SIZE);
	),
	TP_printk("id=%llu kind=%s name=%s", __entry->id, __entry->kind, __entry->name)
);

/* The tid is not always current's: we unlock for the dead, and 0 is an interrupt. */
DECLARE_EVENT_CLASS(locklab_step,
	TP_PROTO(const struct ll_tag *tag),
	TP_ARGS(tag),
	TP_STRUCT__entry(
		__field(u64, id)
		__field(u32, tid)
	),
	TP_fast_assign(
		__entry->id = tag->id;
		__entry->tid = tag->tid;
	),
	TP_printk("id=%llu tid=%u", __entry->id, __entry->tid)
);

DEFINE_EVENT(locklab_step, locklab_wait, TP_PROTO(const struct ll_tag *tag), TP_ARGS(tag));
DEFINE_EVENT(locklab_step, locklab_sleep, TP_PROTO(const struct ll_tag *tag), TP_ARGS(tag));
DEFINE_EVENT(locklab_step, locklab_wake, TP_PROTO(const struct ll_tag *tag), TP_ARGS(tag));
DEFINE_EVENT(locklab_step, locklab_give_up, TP_PROTO(const struct ll_tag *tag), TP_ARGS(tag));
DEFINE_EVENT(locklab_step, locklab_acquire, TP_PROTO(const struct ll_tag *tag), TP_ARGS(tag));
DEFINE_EVENT(locklab_step, locklab_release, TP_PROTO(const struct ll_tag *tag), TP_ARGS(tag));

#endif /* LOCKLAB_TRACE_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH tracing
#define TRACE_INCLUDE_FILE events
#include <trace/define_trace.h>
