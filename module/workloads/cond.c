// SPDX-License-Identifier: GPL-2.0
/*
 * Mesa conditions: the threads take turns, each waiting for its own. A lost
 * wake-up stops the whole ring, and the run ends as a deadlock.
 */
#include "workload.h"

struct ll_ring {
	u32 locked;
	unsigned int turn;
};

static bool ring_lock(struct ll_runner *runner)
{
	struct ll_ring *ring = runner->scratch;

	while (xchg_acquire(&ring->locked, 1))
		if (!ll_yield(runner->me))
			return false;
	return true;
}

static void ring_unlock(struct ll_runner *runner)
{
	struct ll_ring *ring = runner->scratch;

	/* Pairs with the acquire in ring_lock(). */
	smp_store_release(&ring->locked, 0);
}

static bool ring_wait(struct ll_runner *runner)
{
	runner->kind->prepare_wait(runner->state, runner->me);
	ring_unlock(runner);
	return runner->kind->finish_wait(runner->state, runner->me) && ring_lock(runner);
}

static const struct ll_cond_lock own_lock = { ring_lock, ring_unlock, ring_wait };

static bool cond_pass(struct ll_runner *runner)
{
	const struct ll_cond_lock *lock = runner->cond_lock ?: &own_lock;
	struct ll_ring *ring = runner->scratch;

	if (!lock->lock(runner))
		return false;
	while (READ_ONCE(ring->turn) != runner->index)
		if (!lock->wait(runner))
			return false;

	ll_critical_section(runner);
	WRITE_ONCE(ring->turn, (runner->index + 1) % runner->threads);
	/* With more than one waiter, a signal might wake the wrong one. */
	if (runner->threads > 2)
		runner->kind->broadcast(runner->state, runner->me);
	else
		runner->kind->signal(runner->state, runner->me);
	lock->unlock(runner);
	return true;
}

static size_t cond_scratch_size(unsigned int threads)
{
	return sizeof(struct ll_ring);
}

const struct ll_workload ll_cond_workload = {
	.pass		= cond_pass,
	.scratch_size	= cond_scratch_size,
};
