// SPDX-License-Identifier: GPL-2.0
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <ucontext.h>

#include "front/message.h"
#include "local.h"
#include "subject.h"

#define STACK_SIZE	(64 * 1024UL)
#define FENCE_SIZE	(1024 * 1024UL)	/* unmapped, on both sides of the stack */
#define MAX_STRIDE	1000		/* requests in a row with no wait step */

/* Beside each local state, whose key is its request and then its stack. */
struct suspended {
	ucontext_t context;
	unsigned int stride;
};

struct transition {
	u32 local;
	u32 view;
};

struct op request;

static struct table locals = { .value_size = sizeof(struct suspended) };
static struct table transitions = { .value_size = sizeof(struct transition) };
static struct table complaints;

/*
 * All threads take turns on one stack, and the one context, so the pointers
 * inside both stay right when they are copied out and back.
 */
static struct span stack;
static char *stack_pointer;
static ucontext_t thread_context, blank_context, model_context;

static void (*call_body)(unsigned int thread, u64 answer);
static void (*alone)(void);
static u64 given_answer;
static const void *last_site;
static volatile sig_atomic_t running, ticks, caught;

bool is_alone(void)
{
	return alone;
}

bool is_on_stack(const volatile void *address, size_t size)
{
	return span_holds(stack, address, size);
}

static noinline char *below_my_frame(void)
{
	return __builtin_frame_address(0);
}

u64 ask(enum action action, const void *site)
{
	/* Spills the registers that callers keep, so the stack is the whole state. */
	__builtin_unwind_init();
	request.action = action;
	request.site = (uintptr_t)site;
	stack_pointer = below_my_frame();
	swapcontext(&thread_context, &model_context);
	return given_answer;
}

static void set_fault(const void *site, const char *text)
{
	u32 known = complaints.count, id;

	complaints.value_size = sizeof(char *);
	id = table_add(&complaints, text, strlen(text));
	if (id == known)
		*(char **)table_value(&complaints, id) = format("%s", text);
	request = (struct op) {
		.action = OP_FAULT,
		.thread = request.thread,
		.site = (uintptr_t)site,
		.text = *(char **)table_value(&complaints, id),
	};
}

void fault(const void *site, const char *fmt, ...)
{
	char text[512];
	va_list arguments;

	va_start(arguments, fmt);
	vsnprintf(text, sizeof(text), fmt, arguments);
	va_end(arguments);
	set_fault(site, text);
	setcontext(&model_context);
	abort();
}

static void thread_main(void)
{
	if (alone)
		alone();
	else
		call_body(request.thread, given_answer);
	request.action = OP_IDLE;
}

/* Only the algorithm's own code is abandoned, and it holds nothing of libc's. */
static void on_signal(int number)
{
	if (number == SIGVTALRM && (!running || ++ticks < 2))
		return;
	if (!running) {
		signal(number, SIG_DFL);
		return;
	}
	caught = number;
	setcontext(&model_context);
}

static void catch_signals(void)
{
	static const int numbers[] = { SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGVTALRM };
	const stack_t spare = { .ss_sp = allocate(STACK_SIZE, 1), .ss_size = STACK_SIZE };
	const struct sigaction action = {
		.sa_handler = on_signal,
		.sa_flags = SA_ONSTACK | SA_RESTART,
	};
	/* In CPU time, so that a loaded machine does not look like an endless loop. */
	const struct itimerval timer = { { .tv_usec = 500000 }, { .tv_usec = 500000 } };

	sigaltstack(&spare, NULL);
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++)
		sigaction(numbers[i], &action, NULL);
	setitimer(ITIMER_VIRTUAL, &timer, NULL);
}

static void make_stack(void)
{
	char *area = mmap(NULL, STACK_SIZE + 2 * FENCE_SIZE, PROT_NONE,
			  MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (area == MAP_FAILED || mprotect(area + FENCE_SIZE, STACK_SIZE, PROT_READ | PROT_WRITE))
		die("cannot make a stack: %s", strerror(errno));
	stack = (struct span) { area + FENCE_SIZE, STACK_SIZE };
	catch_signals();
	getcontext(&thread_context);
	blank_context = thread_context;
}

static void start_afresh(void)
{
	if (!stack.start)
		make_stack();
	memset(stack.start, 0, stack.size);
	thread_context = blank_context;
	thread_context.uc_stack = (stack_t) { .ss_sp = stack.start, .ss_size = stack.size };
	thread_context.uc_link = &model_context;
	makecontext(&thread_context, thread_main, 0);
}

/* What lies below is zeroed, or its leftovers would tell equal states apart. */
static void restore(u32 local)
{
	size_t depth = table_key_size(&locals, local) - sizeof(struct op);

	memset(stack.start, 0, stack.size - depth);
	memcpy(stack.start + stack.size - depth, local_op(local) + 1, depth);
	thread_context = ((struct suspended *)table_value(&locals, local))->context;
}

static void run(void)
{
	caught = 0;
	ticks = 0;
	running = true;
	swapcontext(&model_context, &thread_context);
	running = false;

	if (caught == SIGVTALRM)
		set_fault(last_site, "goes on into an endless loop with no wait step. In the kernel nothing could stop it");
	else if (caught == SIGFPE)
		set_fault(last_site, "goes on to divide by zero. (me->slots is 0 unless LL_KIND() sets .slots)");
	else if (caught)
		set_fault(last_site, "goes on to crash. Look for a bad pointer, a bad index or endless recursion");
	else if (request.action != OP_FAULT && memory_points_into(stack.start, stack.size))
		set_fault(last_site, SHARES_A_LOCAL);
}

const struct op *local_run_alone(void (*function)(void))
{
	struct op outer = request;
	static struct op result;

	request = (struct op) {};
	last_site = NULL;
	alone = function;
	start_afresh();
	run();
	alone = NULL;
	result = request;
	request = outer;
	return result.action == OP_FAULT ? &result : NULL;
}

static u32 intern_suspended(unsigned int stride)
{
	static char key[sizeof(struct op) + STACK_SIZE];
	size_t depth = request.action == OP_FAULT ? 0 : stack.start + stack.size - stack_pointer;
	u32 known = locals.count, id;

	memcpy(key, &request, sizeof(request));
	memcpy(key + sizeof(request), stack.start + stack.size - depth, depth);
	id = table_add(&locals, key, sizeof(request) + depth);
	if (id == known)
		*(struct suspended *)table_value(&locals, id) =
			(struct suspended) { thread_context, stride };
	return id;
}

static struct transition work_out(u32 local, u64 answer, u32 view)
{
	const struct op old = *local_op(local);
	unsigned int stride = ((struct suspended *)table_value(&locals, local))->stride;
	u32 after;

	if (local_is_idle(local))
		start_afresh();
	else
		restore(local);
	memory_restore(view);
	request = (struct op) {
		.thread = old.thread,
		.guarded = old.guarded,
		.unpreemptible = old.unpreemptible,
	};
	given_answer = answer;
	last_site = (const void *)old.site;
	run();

	after = memory_capture();
	stride = is_wait(old.action) ? 0 : stride + 1;
	if (after != view && !old.guarded && request.action != OP_FAULT)
		set_fault(last_site, "goes on to change shared memory without the accessors");
	else if (stride > MAX_STRIDE)
		set_fault(last_site, "is in an endless loop with no wait step. In the kernel nothing could stop it");

	if (request.action == OP_IDLE)
		return (struct transition) { old.thread, after };
	return (struct transition) { intern_suspended(stride), after };
}

u32 local_next(u32 local, u64 answer, u32 *view)
{
	bool guarded = local_op(local)->guarded;
	const u32 key[] = { local, guarded ? *view : NO_ID, answer, answer >> 32 };
	u32 known = transitions.count;
	u32 id = table_add(&transitions, key, sizeof(key));
	struct transition *next = table_value(&transitions, id);

	if (id == known)
		*next = work_out(local, answer, *view);
	if (guarded)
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
	call_body = body;
	table_clear(&locals);
	table_clear(&transitions);
	for (unsigned int t = 0; t < layout.threads; t++) {
		const struct op idle = { .action = OP_IDLE, .thread = t };

		table_add(&locals, &idle, sizeof(idle));
	}
}
