// SPDX-License-Identifier: GPL-2.0
/* One thread writes a pair twice, under a sequence count, and the others read it. */
#include <locklab/program.h>

struct ll_state {
	u32 sequence;
	u32 pair[2];
};

static void write_pair(struct ll_state *state, u32 value)
{
	WRITE_ONCE(state->sequence, 2 * value - 1);
	smp_wmb(); /* the odd count before the pair */
	for (int i = 0; i < 2; i++)
		WRITE_ONCE(state->pair[i], value);
	smp_wmb(); /* the pair before the even count */
	WRITE_ONCE(state->sequence, 2 * value);
}

static const char *run(struct ll_state *state, struct ll_thread *me)
{
	u32 sequence, pair[2];

	if (!me->slot) {
		write_pair(state, 1);
		write_pair(state, 2);
		return NULL;
	}
	do {
		sequence = smp_cond_load_relaxed(&state->sequence, !(VAL & 1));
		smp_rmb(); /* the count before the pair */
		for (int i = 0; i < 2; i++)
			pair[i] = READ_ONCE(state->pair[i]);
		smp_rmb(); /* the pair before the count */
	} while (READ_ONCE(state->sequence) != sequence);
	return pair[0] == pair[1] ? NULL : "The pair is torn.";
}

LL_PROGRAM("seqlock", "A sequence count", 3, .thread = run);
