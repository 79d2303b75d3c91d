// SPDX-License-Identifier: GPL-2.0
#include "buffer.h"
#include "census.h"
#include "dependence.h"

#define MAX_STRIDE	1000		/* requests in a row with no wait step */

/* Beside each local state, whose key is its request, its stack and any taint. */
struct suspended {
	ucontext_t context;
	u32 depth;
	unsigned int stride;
};

struct transition {
	u32 local;
	u32 view;
};

static struct table locals = { .value_size = sizeof(struct suspended) };
static struct table transitions = { .value_size = sizeof(struct transition) };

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
			(struct suspended) { thread_context, depth, stride };
		census_count(&request);
	}
	return id;
}

/* Otherwise its code cannot look at memory, or change it, before its next request. */
static bool touches_memory(const struct op *op)
{
	return op->guarded || is_plain(op->action);
}

static struct transition work_out(u32 local, u64 answer, u32 view)
{
	const struct suspended *suspended = table_value(&locals, local);
	const struct op *old = local_op(local);
	const struct launch launch = {
		old, (const char *)(old + 1), suspended->depth, &suspended->context, answer, view, 0, 0,
	};
	unsigned int stride = is_wait(old->action) ? 0 : suspended->stride + 1;
	u32 after;

	thread_run(&launch);
	after = memory_capture();
	if (after != view && !touches_memory(old) && request.action != OP_FAULT)
		thread_blame("goes on to change shared memory without the accessors");
	else if (stride > MAX_STRIDE)
		thread_blame("is in an endless loop with no wait step. In the kernel nothing could stop it");

	if (request.action == OP_IDLE)
		return (struct transition) { old->thread, after };
	return (struct transition) { intern_suspended(&launch, stride), after };
}

u32 local_next(u32 local, u64 answer, u32 *view)
{
	bool touches = touches_memory(local_op(local));
	const u32 key[] = { local, touches ? *view : NO_ID, answer, answer >> 32 };
	u32 known = transitions.count;
	u32 id = table_add(&transitions, key, sizeof(key));
	struct transition *next = table_value(&transitions, id);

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
