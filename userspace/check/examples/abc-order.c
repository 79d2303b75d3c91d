// SPDX-License-Identifier: GPL-2.0
/*
 * Semaphores that keep three actions in the order (A B* C)*: an A, any number
 * of Bs, a C, and so on again. T0 does the As, T1 the Cs, and the rest the Bs.
 *
 *	$ locklab check abc-order --threads 4
 *	the right result  yes
 *	deadlock freedom  yes
 *
 * There is one permit in all, and where it lies says what may come next. A
 * moves it to "open", B puts it back there, and C returns it to "closed".
 */
#include <locklab/program.h>
#include <locklab/semaphore.h>

#define ROUNDS	2

enum action { C, A, B };

struct ll_state {
	struct semaphore closed, open;
	enum action last;
};

static const char *repeat(struct ll_state *shared, enum action action, int times,
			  struct semaphore *from, struct semaphore *to, struct ll_thread *me)
{
	while (times--) {
		sem_wait(from, me);
		if ((xchg(&shared->last, action) == C) != (action == A))
			return "Out of order: an A must follow each C, and nothing else.";
		sem_post(to, me);
	}
	return NULL;
}

static const char *work(struct ll_state *shared, struct ll_thread *me)
{
	/* One A more, so that a B which comes late can still finish. */
	if (me->slot == 0)
		return repeat(shared, A, ROUNDS + 1, &shared->closed, &shared->open, me);
	if (me->slot == 1)
		return repeat(shared, C, ROUNDS, &shared->open, &shared->closed, me);
	return repeat(shared, B, ROUNDS, &shared->open, &shared->open, me);
}

static void init(struct ll_state *shared, const struct ll_config *config)
{
	shared->closed.permits = 1;
}

LL_PROGRAM("abc-order", "Semaphores keep the order (A B* C)*", 8,
	   .kind.init = init, .thread = work);
