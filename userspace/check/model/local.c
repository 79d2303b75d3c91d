// SPDX-License-Identifier: GPL-2.0
#include "buffer.h"
#include "census.h"
#include "dependence.h"

/* Requests in a row with no wait step. Taking the guard counts as one: a loop may post many permits. */
#define MAX_STRIDE	1000

/* Beside each local state, whose key is its request, its stack and any taint. */
struct suspended {
	ucontext_t context;
	u32 depth;
	unsigned int stride;
	u32 origin;
	struct callers callers;
};

/* Beside each transition, whose key is the first part of a struct transition. */
struct arrival {
	u32 local;
	u32 view;
};

static struct table locals = { .value_size = sizeof(struct suspended) };
static struct table transitions = { .value_size = sizeof(struct arrival) };

static u32 intern_suspended(const struct launch *from, unsigned int stride)
{
	static u8 key[sizeof(struct op) + STACK_SIZE + TAINT_SIZE(STACK_SIZE)];
	size_t depth = thread_depth(), size = sizeof(request) + depth;
	u32 known = locals.count, id;

	if (memory_model == LL_WEAK && depth) {
		trace_dependence(from, (const u8 *)from->stack + from->depth, key + size);
		size += TAINT_SIZE(depth);
	}
	memcpy(key, &request, sizeof(request));
	memcpy(key + sizeof(request), thread_stack(), depth);
	id = table_add(&locals, key, size);
	if (id == known) {
		*(struct suspended *)table_value(&locals, id) =
			(struct suspended) { thread_context, depth, stride, transitions.count - 1, thread_callers };
		census_count(&request);
	}
	return id;
}

/* Otherwise its code cannot look at memory, or change it, before its next request. */
static bool touches_memory(const struct op *op)
{
	return op->guarded || is_plain(op->action);
}

static struct arrival work_out(u32 local, u64 answer, u32 view)
{
	const struct suspended *suspended = table_value(&locals, local);
	const struct op *old = local_op(local);
	const struct launch launch = {
		old, (const char *)(old + 1), suspended->depth, &suspended->context, &suspended->callers,
		answer, view, 0, 0,
	};
	unsigned int stride = is_wait(old->action) || old->action == OP_GUARD ? 0 : suspended->stride + 1;
	u32 after;

	thread_run(&launch);
	after = memory_capture();
	if (after != view && !touches_memory(old) && request.action != OP_FAULT)
		thread_blame("goes on to change shared memory without the accessors");
	else if (stride > MAX_STRIDE)
		thread_blame("is in an endless loop with no wait step. In the kernel nothing could stop it");

	if (request.action == OP_IDLE)
		return (struct arrival) { old->thread, after };
	return (struct arrival) { intern_suspended(&launch, stride), after };
}

u32 local_next(u32 local, u64 answer, u32 *view)
{
	bool touches = touches_memory(local_op(local));
	const struct transition key = { .answer = answer, .from = local, .view = touches ? *view : NO_ID };
	u32 known = transitions.count;
	u32 id = table_add(&transitions, &key, offsetof(struct transition, to));
	struct arrival *next = table_value(&transitions, id);

	if (id == known)
		*next = work_out(local, answer, *view);
	if (touches)
		*view = next->view;
	return next->local;
}

const struct op *local_op(u32 local)
{
	return table_key(&locals, local);
}

uintptr_t local_callers(u32 local)
{
	const struct callers *callers = &((struct suspended *)table_value(&locals, local))->callers;

	return callers->hashes[min_t(u32, callers->depth, MAX_CALLERS)];
}

u32 transition_count(void)
{
	return transitions.count;
}

struct transition transition_at(u32 id)
{
	const struct arrival *arrival = table_value(&transitions, id);
	struct transition transition = { .to = arrival->local, .new_view = arrival->view };

	memcpy(&transition, table_key(&transitions, id), offsetof(struct transition, to));
	return transition;
}

struct transition local_origin(u32 local)
{
	return transition_at(((struct suspended *)table_value(&locals, local))->origin);
}

u32 local_count(void)
{
	return locals.count;
}

void local_setup(void (*body)(unsigned int thread, u64 answer))
{
	thread_body = body;
	census_setup();
	table_clear(&locals);
	table_clear(&transitions);
	for (unsigned int t = 0; t < layout.threads; t++) {
		const struct op idle = { .action = OP_IDLE, .thread = t };

		table_add(&locals, &idle, sizeof(idle));
	}
}
