// SPDX-License-Identifier: GPL-2.0
/* Locks and semaphores held from userspace: exclusion holds, and permits are conserved. */
#include "torture.h"

/* Only for a semaphore. */
struct books {
	unsigned int permits;
	atomic_uint inside;		/* a bit for each worker, to count them at one instant */
	atomic_uint doubts;		/* permits given back for the dead, perhaps twice */
};

#define books	((struct books *)this_round->books)

/* We have been let in, with @result. Nobody who is alive may be in our way. */
void claim(struct worker *me, enum claim how, int result)
{
	/* Workers then leave without tidying up. */
	if (this_round->ending)
		return;
	if (result && !(result == -EOWNERDEAD && this_round->deaths))
		fail("%s: got in with %s", this_round->exercise->name, strerrorname_np(-result));
	me->claim = how;
	for_each_worker(other) {
		enum claim theirs = other == me || other->doomed ? NO_CLAIM : other->claim;

		if (theirs == ALONE || (theirs == SHARED && how == ALONE))
			fail("workers %u and %u are both inside", me->index, other->index);
	}
}

void disclaim(struct worker *me)
{
	me->claim = IN_BETWEEN;
}

bool take(struct worker *me, struct op op)
{
	bool shared = op.request == LOCKLAB_IOC_WAIT || op.wait.flags & LOCKLAB_READ;
	int result;

	me->claim = IN_BETWEEN;
	result = attempt(&op);
	if (gave_up(result)) {
		me->claim = NO_CLAIM;
		return false;
	}
	claim(me, shared ? SHARED : ALONE, result);
	return true;
}

/* On some kinds a post can wait, and so be interrupted. */
static void insist(struct op op)
{
	int result;

	do {
		result = attempt(&op);
	} while (result == -EINTR);
	must(result);
}

void give(struct worker *me, struct op op)
{
	disclaim(me);
	insist(op);
	me->claim = NO_CLAIM;
}

static void lock_step(struct worker *me)
{
	int lock = this_round->handle;
	bool read = is_rwlock(this_round->kind) && one_in(2);

	if (!take(me, on_random_terms(me, read ? READ_LOCK(lock) : LOCK(lock))))
		return;
	linger(me);
	give(me, UNLOCK(lock));
}

void audit_idle(void)
{
	struct locklab_stats seen = stats(this_round->handle);

	if (seen.violations || seen.lost_updates || seen.owner_deaths > this_round->deaths)
		fail("%s: %llu violations, %llu lost updates, %llu of %u deaths",
		     this_round->exercise->name, seen.violations, seen.lost_updates,
		     seen.owner_deaths, this_round->deaths);
}

EXERCISE(lock, .suits = is_owned, .step = lock_step, .audit = audit_idle);

static void choose_permits(struct locklab_create *request)
{
	books->permits = is_counting(this_round->kind) ? 1 + below(2) : 1;
	request->value = books->permits;
}

static void semaphore_step(struct worker *me)
{
	unsigned int inside;

	if (!take(me, on_random_terms(me, WAIT(this_round->handle))))
		return;
	inside = __builtin_popcount(books->inside |= 1 << me->index);
	if (inside > books->permits + books->doubts)
		fail("%u are inside, with %u permits", inside, books->permits);
	linger(me);
	books->inside &= ~(1 << me->index);
	give(me, POST(this_round->handle));
}

/* One that died in a call may or may not have had a permit. */
static void return_permit(const struct worker *dead)
{
	books->inside &= ~(1 << dead->index);
	books->doubts += dead->claim == IN_BETWEEN;
	if (dead->claim != NO_CLAIM)
		insist(POST(this_round->handle));
}

static void count_permits(void)
{
	int64_t value = value_of(this_round->handle);

	if (value < books->permits || value > books->permits + books->doubts)
		fail("%u permits became %jd, with %u in doubt", books->permits, (intmax_t)value,
		     books->doubts);
}

EXERCISE(semaphore, .suits = is_semaphore, .prepare = choose_permits, .step = semaphore_step,
	 .mourn = return_permit, .audit = count_permits);
