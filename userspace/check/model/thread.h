/* SPDX-License-Identifier: GPL-2.0 */
/* Running the algorithm's real code, from one request to the next. */
#ifndef CHECK_THREAD_H
#define CHECK_THREAD_H

#include <ucontext.h>

#include "local.h"

#define STACK_SIZE	(64 * 1024UL)

#define MAX_CALLERS	14

/* The calls that a thread is inside. Those nested too deep make no difference. */
struct callers {
	u32 depth;
	u32 hashes[MAX_CALLERS + 1];
};

/* Where to run from. */
struct launch {
	const struct op *op;	/* OP_IDLE to start a call */
	const char *stack;
	size_t depth;
	const ucontext_t *context;
	const struct callers *callers;
	u64 answer;
	u32 view;

	/* For an experiment: bits to flip in one word, counting down from the top. */
	u32 stack_change;
	size_t changed_word;
};

/* The way that a run took through the code. */
struct path {
	unsigned long blocks;
	uintptr_t hash;
};

extern ucontext_t thread_context;
extern struct callers thread_callers;
extern void (*thread_body)(unsigned int thread, u64 answer);

/* Afterwards the request is the next one, a fault, or OP_IDLE if the call is over. */
void thread_run(const struct launch *launch);

/* The same, but false if it leaves @path. A fault on the way counts as staying on it. */
bool thread_retrace(const struct launch *launch, struct path path);

/* What the last run left. */
struct path thread_path(void);
const char *thread_stack(void);
size_t thread_depth(void);
void thread_put_back(const char *bytes, size_t depth);

/* Turns the request into a fault, at the last place that the thread was seen. */
void thread_blame(const char *text);

/* The compiler calls these in each function, and in each basic block. */
void __tsan_func_entry(const void *caller);
void __tsan_func_exit(void);
void __sanitizer_cov_trace_pc(void);

#endif /* CHECK_THREAD_H */
