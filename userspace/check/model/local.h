/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Threads' local states. A thread runs the algorithm's real code until it asks
 * the model for something. Its stack and that request are then its local state,
 * which gets an id. What follows each answer is worked out once and remembered,
 * so nearly all of a search is look-ups.
 */
#ifndef CHECK_LOCAL_H
#define CHECK_LOCAL_H

#include "memory.h"

enum action {
	OP_IDLE,		/* between calls; the answer starts the next */
	OP_LOAD,
	OP_STORE,
	OP_UPDATE,
	OP_FENCE,
	OP_HALF_FENCE,		/* for loads or for stores only, as @order says */
	OP_PLAIN_READ,		/* the thread itself does these two, on resuming */
	OP_PLAIN_WRITE,
	OP_GUARD,
	OP_UNGUARD,
	OP_WAIT,
	OP_YIELD,
	OP_RELAX,
	OP_MAY_SPIN,
	OP_OVERDUE,
	OP_SETPARK,
	OP_PARK,
	OP_UNPARK,
	OP_FUTEX_WAIT,
	OP_FUTEX_WAKE,
	OP_CRITICAL,		/* the critical section; @value: does it write? */
	OP_EVENT,		/* @detail is an enum event */
	OP_FAULT,
};

static inline bool is_spin(enum action action)
{
	return action == OP_WAIT || action == OP_YIELD || action == OP_RELAX;
}

static inline bool is_wait(enum action action)
{
	return is_spin(action) || action == OP_PARK || action == OP_FUTEX_WAIT;
}

static inline bool is_plain(enum action action)
{
	return action == OP_PLAIN_READ || action == OP_PLAIN_WRITE;
}

static inline bool is_write(enum action action)
{
	return action == OP_STORE || action == OP_UPDATE || action == OP_PLAIN_WRITE;
}

static inline bool is_access(enum action action)
{
	return is_write(action) || action == OP_LOAD || action == OP_PLAIN_READ ||
	       action == OP_FUTEX_WAIT;
}

/* An order that the kernel has no word for: weaker than LL_FULL. Only machine.editor gives it. */
#define ACQUIRE_AND_RELEASE	(LL_FULL + 1)

/* Compared as bytes, so it has no padding. */
struct op {
	u64 value;
	u64 expected;
	uintptr_t site;		/* where in the algorithm it returns to */
	const char *text;	/* what an event or a fault says */
	u32 offset;
	u32 size;
	u8 action;
	u8 order;
	u8 detail;
	u8 thread;
	u8 guarded;		/* it resumes with the guard held */
	u8 unpreemptible;
	u8 dependent;		/* its address comes from a load that it has not acquired */
	u8 unused;
};

/* Forgets all local states. @body runs one call, given the answer to OP_IDLE. */
void local_setup(void (*body)(unsigned int thread, u64 answer));

/* Thread t's idle state has the id t. */
static inline bool local_is_idle(u32 local)
{
	return local < layout.threads;
}

/* Lasts until the next local_next(). */
const struct op *local_op(u32 local);

/*
 * The local state that follows @answer. *view is memory as the thread sees it,
 * and takes in its plain writes.
 */
u32 local_next(u32 local, u64 answer, u32 *view);

u32 local_count(void);

/* A hash of the calls that it is inside. */
uintptr_t local_callers(u32 local);

/* What local_next() has worked out. The views are NO_ID if memory played no part. */
struct transition {
	u64 answer;
	u32 from;
	u32 view;
	u32 to;
	u32 new_view;
};

u32 transition_count(void);
struct transition transition_at(u32 id);

/* The first that led to @local, which is not idle. */
struct transition local_origin(u32 local);

/* Runs @function on real memory, with no other thread. Returns a fault or NULL. */
const struct op *local_run_alone(void (*function)(void));

/* The rest is for code that runs as a thread. */

/* The request in the making. Its thread, guard and preemption carry over between requests. */
extern struct op request;

/* Makes the request, and returns the answer. */
u64 ask(enum action action, const void *site);

/* The request that this thread made last. */
enum action last_action(void);

__attribute__((format(printf, 2, 3), noreturn)) void fault(const void *site, const char *fmt, ...);

/* All threads' stacks are at one address, so none can be reached from another. */
#define SHARES_A_LOCAL \
	"shares the address of a local variable, which is gone once the call returns. Keep the variable in me->node"

bool is_alone(void);
bool is_on_stack(const volatile void *address, size_t size);

#endif /* CHECK_LOCAL_H */
