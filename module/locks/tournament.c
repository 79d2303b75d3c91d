// SPDX-License-Identifier: GPL-2.0
/*
 * A tournament (after Peterson and Fischer, 1977): a binary tree whose every
 * match is a two-thread lock, as in peterson.c. A thread climbs from its leaf,
 * and holds the lock when it has won at the root.
 *
 * The tree is numbered like a heap. Slot s starts at place slots + s, and from
 * place p it plays on side p % 2 of match p / 2:
 *
 *		    1
 *		2	3	with three slots, the leaves are 3, 4 and 5
 *	      4   5
 *
 * It has mutual exclusion from loads and stores alone, in about log n rounds,
 * and nobody starves. It is not FIFO: the other half of the tree can pass a
 * slow climber many times. A waiter gives up by going down the way it came.
 */
#include <locklab/algorithm.h>

struct ll_match {
	u32 flag[2];
	u32 turn;
};

struct ll_state {
	__DECLARE_FLEX_ARRAY(struct ll_match, match);
};

static bool tournament_play(struct ll_match *match, unsigned int side, struct ll_thread *me)
{
	WRITE_ONCE(match->flag[side], 1);
	/* Our flag before our offer: pairs with the rival's second fence. */
	smp_mb();
	WRITE_ONCE(match->turn, !side);
	/* Our offer before our loads: pairs with both of the rival's fences. */
	smp_mb();

	/* The acquires pair with the rival's descent, and with its first fence. */
	while (smp_load_acquire(&match->flag[!side]) && smp_load_acquire(&match->turn) != side)
		if (!ll_wait(me))
			return false;
	return true;
}

/*
 * Lower our flags from match @top down. In the other order, a thread from
 * below could take our side of a match that we have yet to leave.
 */
static void tournament_descend(struct ll_state *lock, struct ll_thread *me, unsigned int top)
{
	unsigned int leaf = me->slots + me->slot, rounds = 0;

	while (leaf >> rounds != top)
		rounds++;
	while (rounds--) {
		unsigned int place = leaf >> rounds;

		/* The next winner here sees all that we did above. */
		smp_store_release(&lock->match[place / 2].flag[place % 2], 0);
	}
}

static bool tournament_lock(struct ll_state *lock, struct ll_thread *me)
{
	unsigned int place;

	for (place = me->slots + me->slot; place > 1; place /= 2) {
		if (!tournament_play(&lock->match[place / 2], place % 2, me)) {
			tournament_descend(lock, me, place / 2);
			return false;
		}
	}
	return true;
}

static void tournament_unlock(struct ll_state *lock, struct ll_thread *me)
{
	tournament_descend(lock, me, 1);
}

static size_t tournament_size(const struct ll_config *config)
{
	return config->slots * sizeof(struct ll_match);
}

LL_KIND(.name		= "tournament",
	.summary	= "A binary tree of Peterson locks",
	.claims		= LL_STARVATION_FREE_LOCK,
	.flags		= LOCKLAB_KIND_IRQ_SAFE,
	.slots		= LL_MAX_SLOTS,
	.extra_size	= tournament_size,
	.lock		= tournament_lock,
	.unlock		= tournament_unlock);
