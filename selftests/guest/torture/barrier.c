// SPDX-License-Identifier: GPL-2.0
/* Workers pass a barrier only in whole parties, each with one last arrival. */
#include <stdlib.h>

#include "torture.h"

struct books {
	int parties;
	atomic_int passes, lasts;
};

#define books	((struct books *)this_round->books)

static void choose_parties(struct locklab_create *request)
{
	books->parties = 2 + below(2);
	request->parties = books->parties;
}

static void barrier_step(struct worker *me)
{
	struct op arrive = on_random_terms(me, ARRIVE(this_round->handle));
	int result = attempt(&arrive);

	if (!gave_up(result)) {
		books->lasts += must(result);
		books->passes++;
	}
	linger(me);
}

static bool party_is_short(const struct worker *worker)
{
	return stats(this_round->handle).waiters < books->parties;
}

/* The dead may have passed without saying so. */
static void count_parties(void)
{
	if (abs(books->passes - books->lasts * books->parties) > this_round->deaths * books->parties)
		fail("%d passes in %d parties of %d", books->passes, books->lasts, books->parties);
}

EXERCISE(barrier, .suits = is_barrier, .prepare = choose_parties, .step = barrier_step,
	 .may_wait = party_is_short, .audit = count_parties);
