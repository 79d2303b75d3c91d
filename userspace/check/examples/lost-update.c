// SPDX-License-Identifier: GPL-2.0
/*
 * count++ is two steps: a load and a store. Compare
 *
 *	$ locklab step lost-update --schedule 0011
 *	In memory: count = 2
 *	$ locklab step lost-update --schedule 0101
 *	In memory: count = 1
 */
#include <locklab/program.h>

struct ll_state {
	unsigned int count;
};

static const char *increment(struct ll_state *shared, struct ll_thread *me)
{
	unsigned int count = READ_ONCE(shared->count);

	WRITE_ONCE(shared->count, count + 1);
	return NULL;
}

static const char *judge(struct ll_state *shared, unsigned int threads)
{
	if (shared->count == threads)
		return NULL;
	return "An update is lost: a thread stored the count that it had loaded plus one, after another thread had changed it.";
}

LL_PROGRAM("lost-update", "Each thread does count++, with no lock", 8,
	   .thread = increment, .judge = judge);
