// SPDX-License-Identifier: GPL-2.0
/* The sense-reversing barrier. */
#include <locklab/algorithm.h>

struct ll_state {
	atomic_t arrived;
	u32 parties;
	bool sense;
};

struct ll_node {
	bool sense;
};

static void sense_init(struct ll_state *round, const struct ll_config *config)
{
	round->parties = config->parties;
}

static bool sense_arrive(struct ll_state *round, struct ll_thread *me, bool *last)
{
	bool sense = !me->node->sense;

	me->node->sense = sense;
	*last = atomic_inc_return(&round->arrived) == READ_ONCE(round->parties);
	if (*last) {
		atomic_set(&round->arrived, 0);
		/* Pairs with the acquire below. */
		smp_store_release(&round->sense, sense);
	} else {
		smp_cond_load_acquire(&round->sense, VAL == sense);
	}
	return true;
}

LL_KIND(.name		= "sense-barrier",
	.family		= LOCKLAB_FAMILY_BARRIER,
	.node_size	= sizeof(struct ll_node),
	.init		= sense_init,
	.arrive		= sense_arrive);
