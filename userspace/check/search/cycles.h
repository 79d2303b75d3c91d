/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Executions that go wrong by going on for ever: a way in, and a fair cycle.
 *
 * A cycle is fair if every thread that is neither idle nor asleep moves in it,
 * and every store buffer that is not empty lets its oldest store go. A thread
 * that wants the guard, or a CPU, is excused only if none is ever free. Weak
 * memory has settled by then, since every store reaches every thread in the end.
 */
#ifndef CHECK_CYCLES_H
#define CHECK_CYCLES_H

#include "graph.h"

/* What a fair cycle through @state must do, and what @move does of it. */
unsigned int duties_in(const struct state *state);
unsigned int duty_done_by(struct move move);

/* The threads in @state that have reason to complain if it lasts. */
unsigned int aggrieved_in(const struct state *state);

/* Each leaves @found without a scenario if there is no such cycle. */

/* No call ends, though one should. */
void find_deadlock(const struct graph *graph, struct schedule *found);

/* One thread's call never ends. */
void find_starvation(const struct graph *graph, struct schedule *found);

/* One thread goes round by itself, and takes no wait step. Need not be fair. */
void find_blind_loop(const struct graph *graph, struct schedule *found);

#define ANY_NUMBER	UINT_MAX

/* The most that enter ahead of one waiter, having asked after it. Need not be fair. */
unsigned int count_overtakes(const struct graph *graph);

#endif /* CHECK_CYCLES_H */
