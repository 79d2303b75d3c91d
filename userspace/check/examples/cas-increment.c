// SPDX-License-Identifier: GPL-2.0
/*
 * count++ with no lock, by compare-and-swap. The schedule that breaks
 * lost-update only makes T1 go round again.
 *
 *	$ locklab step cas-increment --schedule 01011
 *	fails
 *	count = 2
 *	$ locklab check cas-increment --threads 4
 *	the right result  yes
 *
 * A thread fails only because another has succeeded, so somebody always gets
 * on. That is what "lock-free" means. It promises no one thread a turn.
 */
#include <locklab/program.h>

struct ll_state {
	unsigned int count;
};

static const char *increment(struct ll_state *shared, struct ll_thread *me)
{
	unsigned int count = READ_ONCE(shared->count);

	/* A failure leaves in count what was there instead. */
	while (!try_cmpxchg(&shared->count, &count, count + 1))
		continue;
	return NULL;
}

static const char *judge(struct ll_state *shared, unsigned int threads)
{
	return shared->count == threads ? NULL : "An update is lost.";
}

LL_PROGRAM("cas-increment", "Each thread does count++, by compare-and-swap", 8,
	   .thread = increment, .judge = judge);
