// SPDX-License-Identifier: GPL-2.0
/* Locks taken through io_uring by some workers, and by ioctl by the rest. */
#include "support/ring.h"
#include "torture.h"

/* A ring belongs to one thread, and a worker's successor is another. */
static __thread struct io_uring ring;

static int entry(unsigned int op, unsigned int flags, const struct locklab_uring_args *args)
{
	int result;

	if (!ring.ring_fd)
		must(io_uring_queue_init(2, &ring, one_in(2) ? IORING_SETUP_COOP_TASKRUN : 0));
	result = through(&ring, op, this_round->handle, flags, args);
	if (this_round->ending && (result == -EIDRM || result == -EBADF))
		_exit(0);
	return result;
}

/* No signal ends a pending wait, so each has a deadline. */
static bool lock_by_entry(struct worker *me)
{
	int result;

	me->claim = IN_BETWEEN;
	result = entry(LOCKLAB_URING_LOCK, one_in(4) ? LOCKLAB_TRY : 0,
		       ARGS(.deadline_ns = now() + (below(2 * MSEC) >> below(8))));
	if (gave_up(result))
		me->claim = NO_CLAIM;
	else
		claim(me, ALONE, result);
	return !gave_up(result);
}

static void uring_step(struct worker *me)
{
	if (!(me->index % 2 ? take(me, on_random_terms(me, LOCK(this_round->handle))) :
			      lock_by_entry(me)))
		return;
	linger(me);
	disclaim(me);
	must(entry(LOCKLAB_URING_UNLOCK, 0, NULL));
	me->claim = NO_CLAIM;
}

/* The queue of pending waits is the same for all kinds, so a few unlike ones will do. */
static bool suits_uring(const struct locklab_kind *kind)
{
	return is_rwlock(kind) || !strcmp(kind->name, "mcs") || !strcmp(kind->name, "dekker");
}

EXERCISE(uring, .suits = suits_uring, .step = uring_step, .audit = audit_idle);
