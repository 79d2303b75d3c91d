// SPDX-License-Identifier: GPL-2.0
/* Tokens passed under a cond or a monitor: nobody sleeps while one lies ready. */
#include "torture.h"

struct books {
	int lock;			/* a cond's */
	atomic_uint tokens;
};

#define books	((struct books *)this_round->books)

static int the_lock(void)
{
	return books->lock ?: this_round->handle;
}

static void choose_lock(struct locklab_create *request)
{
	static const char *const locks[] = { "two-phase", "ticket", "mcs" };

	if (is_cond(this_round->kind))
		books->lock = create(any_of(locks));
}

/* Make a call that lets go of the lock, and be back inside afterwards whatever came. */
static int step_outside(struct worker *me, struct op op)
{
	int result;

	disclaim(me);
	result = call_in_place(&op);
	if (this_round->ending)
		_exit(0);
	if (op.cond.outcome & LOCKLAB_OUTCOME_UNLOCKED)
		while (!take(me, LOCK(the_lock())))
			;
	else
		claim(me, ALONE, gave_up(result) ? 0 : result);
	return result;
}

static void produce(struct worker *me)
{
	struct op signal = COND_SIGNAL(this_round->handle);

	books->tokens++;
	linger(me);
	if (is_monitor(this_round->kind)) {
		step_outside(me, signal);
		return;
	}
	signal.cond.flags = one_in(4) ? LOCKLAB_BROADCAST : 0;
	must(attempt(&signal));
}

static void consume(struct worker *me)
{
	struct op wait = COND_WAIT(this_round->handle, .lock = books->lock);
	int result = 0;

	while (!books->tokens && !result && !this_round->pause) {
		result = step_outside(me, on_random_terms(me, wait));
		if (!result && !books->tokens && is_monitor(this_round->kind))
			fail("the token was gone after a Hoare signal");
	}
	if (books->tokens)
		books->tokens--;
	linger(me);
}

static void condition_step(struct worker *me)
{
	if (!take(me, on_random_terms(me, LOCK(the_lock()))))
		return;
	if (books->tokens < 2 && one_in(2))
		produce(me);
	else
		consume(me);
	give(me, UNLOCK(the_lock()));
}

/* The dead may have taken a signal with them, or never sent theirs. */
static bool has_nothing_to_take(const struct worker *worker)
{
	return !books->tokens || this_round->deaths;
}

EXERCISE(condition, .suits = has_conditions, .prepare = choose_lock, .step = condition_step,
	 .may_wait = has_nothing_to_take, .audit = audit_idle);
