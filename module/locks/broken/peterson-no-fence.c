// SPDX-License-Identifier: GPL-2.0
/*
 * Wrong on purpose: Peterson's lock exactly as the textbook prints it.
 *
 * It is right if memory is sequentially consistent, and real memory is not.
 * Even on x86 a store waits in a buffer while later loads go ahead, so each
 * thread can read the other's flag as down while its own is still on the way.
 *
 * `locklab run peterson-no-fence` loses updates on two CPUs, and
 * `locklab check peterson-no-fence --memory tso` shows how.
 */
#include <locklab/algorithm.h>

struct ll_state {
	u32 flag[2];
	u32 turn;
};

static void no_fence_unlock(struct ll_state *lock, struct ll_thread *me)
{
	WRITE_ONCE(lock->flag[me->slot], 0);
}

static bool no_fence_lock(struct ll_state *lock, struct ll_thread *me)
{
	unsigned int other = 1 - me->slot;

	WRITE_ONCE(lock->flag[me->slot], 1);
	WRITE_ONCE(lock->turn, other);
	/* The mistake: nothing keeps these loads behind those stores. */
	while (READ_ONCE(lock->flag[other]) && READ_ONCE(lock->turn) == other) {
		if (!ll_wait(me)) {
			no_fence_unlock(lock, me);
			return false;
		}
	}
	return true;
}

LL_KIND(.name		= "peterson-no-fence",
	.summary	= "Peterson with plain ordering: fails under store buffering",
	.claims		= LOCKLAB_CLAIM_DEADLOCK_FREE | LOCKLAB_CLAIM_STARVATION_FREE,
	.flags		= LOCKLAB_KIND_BROKEN | LOCKLAB_KIND_IRQ_SAFE,
	.slots		= 2,
	.lock		= no_fence_lock,
	.unlock		= no_fence_unlock);
