// SPDX-License-Identifier: GPL-2.0
/*
 * A parent, T0, waits for its child on a semaphore that starts at 0. It is
 * right whichever runs first: the parent sleeps, or the post is remembered.
 *
 *	$ locklab step parent-child --schedule 00111000
 *	SLEEPS
 *	reads result = 42
 *	$ locklab step parent-child --schedule 11100
 *	reads result = 42
 *	$ locklab check parent-child
 *	the right result  yes
 *	deadlock freedom  yes
 *
 * Start the semaphore at 1, and the parent no longer waits.
 */
#include <locklab/program.h>
#include <locklab/semaphore.h>

struct ll_state {
	struct semaphore done;
	int result;
};

static const char *work(struct ll_state *shared, struct ll_thread *me)
{
	if (me->slot == 1) {
		WRITE_ONCE(shared->result, 42);
		sem_post(&shared->done, me);
		return NULL;
	}

	sem_wait(&shared->done, me);
	if (READ_ONCE(shared->result) != 42)
		return "The parent went on before its child had finished.";
	return NULL;
}

static void init(struct ll_state *shared, const struct ll_config *config)
{
	shared->done.permits = 0;
}

LL_PROGRAM("parent-child", "A parent waits for its child, on a semaphore", 2,
	   .kind.init = init, .thread = work);
