// SPDX-License-Identifier: GPL-2.0
/* A worker's life: its steps, its rests, and the ends that it is ordered to meet. */
#include <sys/syscall.h>

#include "torture.h"

static _Noreturn void work(struct worker *me, uint64_t stream)
{
	use_stream("worker", stream);
	me->tid = gettid();
	for (;;) {
		unsigned int pause = this_round->pause;

		if (!pause) {
			this_round->exercise->step(me);
			continue;
		}
		me->rests = pause;
		usleep(1000);
	}
}

void hire(struct worker *worker)
{
	uint64_t stream = random_bits();
	pid_t child = fork_child();

	if (!child)
		work(worker, stream);
	worker->pid = child;
	/* Until the child says so itself. */
	worker->tid = child;
}

/* The claim goes before the doom, so whoever sees no doom sees no stale claim. */
static void bury(struct worker *worker)
{
	if (this_round->exercise->mourn)
		this_round->exercise->mourn(worker);
	worker->claim = NO_CLAIM;
	worker->doomed = false;
}

/* Wait for a doomed worker to end with @status, and hire another. */
void replace(struct worker *worker, int status)
{
	if (reap(worker->pid) != status)
		fail("worker %u failed", worker->index);
	bury(worker);
	hire(worker);
}

/* Make a call. If the director has ended the object, that is the worker's end too. */
int attempt(struct op *op)
{
	int result = call_in_place(op);

	if (this_round->ending && (result == -EIDRM || result == -EBADF))
		_exit(0);
	return result;
}

/* The first worker never waits for ever, so the others cannot all wait for each other. */
struct op on_random_terms(const struct worker *me, struct op op)
{
	if (me->index && one_in(2))
		return op;
	if (one_in(3) && op.request != LOCKLAB_IOC_COND_WAIT)
		return try(op);
	return within(below(2 * MSEC) >> below(8), op);
}

/* EDEADLK too: a wait that would close a cycle of owners may be refused. */
bool gave_up(int result)
{
	return result == -EINTR || result == -ETIMEDOUT || result == -EBUSY || result == -EAGAIN ||
	       result == -EDEADLK;
}

static void fork_a_stranger(void)
{
	pid_t child = fork_child();

	if (!child)
		_exit(call(UNLOCK(this_round->handle)) >= 0);
	if (reap(child))
		fail("a child unlocked for its parent");
	this_round->order = NO_ORDER;
}

static pthread_t predecessor;
static uint64_t next_stream;

static void *succeed(void *me)
{
	pthread_join(predecessor, NULL);
	bury(me);
	((struct worker *)me)->tid = gettid();
	this_round->order = NO_ORDER;
	work(me, next_stream);
}

static _Noreturn void meet_end(struct worker *me, enum order order)
{
	this_round->deaths++;
	me->doomed = true;
	if (order == EXIT_THREAD) {
		predecessor = pthread_self();
		next_stream = random_bits();
		start_thread(succeed, me);
		syscall(SYS_exit, 0);
	} else if (order == EXEC) {
		execlp("true", "true", NULL);
	} else {
		if (me->claim >= SHARED)
			toll->holders++;
		else
			toll->others++;
		raise(SIGKILL);
	}
	fail("survived order %d: %m", order);
}

/* The middle of a critical section: let others in, and obey any order. */
void linger(struct worker *me)
{
	unsigned int order = this_round->order;
	unsigned int deaths = this_round->deaths;

	if (order > OBEYING && atomic_compare_exchange_strong(&this_round->order, &order, OBEYING)) {
		if (order == STAY)
			WAIT_UNTIL(this_round->deaths != deaths);
		else if (order == FORK)
			fork_a_stranger();
		else
			meet_end(me, order);
	}
	if (one_in(8))
		usleep(below(100));
}
