// SPDX-License-Identifier: GPL-2.0
/* The meter's events, as our tracepoints and as the kernel's for lock contention. */
#include "compat/compat.h"
#include "core/member.h"

#define CREATE_TRACE_POINTS
#include "events.h"

static const struct ll_member *member_of(const struct ll_meter *meter)
{
	return container_of(meter, struct ll_member, meter);
}

u64 ll_traced_id(const struct ll_meter *meter)
{
	return member_of(meter)->object->description.id;
}

u32 ll_traced_tid(const struct ll_meter *meter)
{
	return member_of(meter)->tid;
}

/* A peer reports its own contention. */
static void *contended_lock(const struct ll_meter *meter)
{
	const struct ll_object *object = member_of(meter)->object;

	return object->kind->flags & LOCKLAB_KIND_PEER ? NULL : object->state;
}

void ll_trace_wait_begin(const struct ll_meter *meter)
{
	trace_locklab_wait(meter);
	if (trace_contention_begin_enabled() && contended_lock(meter))
		trace_contention_begin(contended_lock(meter), 0);
}

void ll_trace_wait_end(const struct ll_meter *meter, bool acquired)
{
	if (trace_contention_end_enabled() && contended_lock(meter))
		trace_contention_end(contended_lock(meter), acquired ? 0 : -EINTR);
	if (!acquired)
		trace_locklab_give_up(meter);
}
