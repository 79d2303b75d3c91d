// SPDX-License-Identifier: GPL-2.0
/* No await returns early or sleeps on when due, and no advance is lost. */
#include "torture.h"

struct books {
	_Atomic uint64_t begun, done;	/* advances */
};

#define books	((struct books *)this_round->books)

static void counter_step(struct worker *me)
{
	struct op op = ADVANCE(this_round->handle);
	int result;

	if (one_in(2)) {
		books->begun++;
		must(attempt(&op));
		books->done++;
	} else {
		me->wish = books->done + below(4);
		op = on_random_terms(me, AWAIT(this_round->handle, .value = me->wish));
		result = attempt(&op);
		if (!gave_up(result) && (result || books->begun < me->wish))
			fail("an await gave %d before its value was reached", result);
	}
	linger(me);
}

static bool is_not_due(const struct worker *worker)
{
	return value_of(this_round->handle) < worker->wish;
}

static void count_advances(void)
{
	uint64_t value = value_of(this_round->handle);

	if (value < books->done || value > books->begun)
		fail("%ju advances came to %ju", (uintmax_t)books->done, (uintmax_t)value);
}

EXERCISE(event_counter, .suits = is_event_counter, .step = counter_step,
	 .may_wait = is_not_due, .audit = count_advances);
