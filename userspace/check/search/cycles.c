// SPDX-License-Identifier: GPL-2.0
/*
 * Each hunt keeps to a part of the graph, and splits that into its strongly
 * connected components (Tarjan, 1972). A component holds a fair cycle if its
 * steps do, between them, all that fairness asks.
 */
#include <stdlib.h>

#include "cycles.h"
#include "front/message.h"

/* Steps to spend on shortening a counterexample, once there is one. */
#define EFFORT	3000000

#define OUTSIDE		NO_ID
#define UNSEEN		(NO_ID - 1)
#define OPEN		(NO_ID - 2)

enum quarry { DEADLOCK, STARVATION, BLIND_LOOP, OVERTAKING };

struct frame {
	u32 state;
	u32 edges_done;
	u32 order;
};

struct hunt {
	const struct graph *graph;
	enum quarry quarry;
	unsigned int t;		/* who starves, or loops */
	u32 *component;		/* of each state: its root, or one of the above */
	u32 *low;		/* once in a component: the duties that it can do */
	struct array frames;
	struct array open;
	u32 order;
	bool again;		/* states were taken out of some component */
	u64 effort;
	struct schedule *best;
	unsigned int overtakes;
};

unsigned int duties_in(const struct state *state)
{
	unsigned int duties = 0;

	for_each_thread(t) {
		if (!is_idle(state, t) && !is_asleep(state, t) && !waits_for_guard(state, t) &&
		    !lacks_cpu(state, t))
			duties |= BIT(t);
		if (state->threads[t].buffer)
			duties |= BIT(MAX_THREADS + t);
	}
	return duties;
}

unsigned int duty_done_by(struct move move)
{
	if (move.choice < FLUSH)
		return BIT(move.thread);
	return move.choice == FLUSH ? BIT(MAX_THREADS + move.thread) : 0;
}

unsigned int aggrieved_in(const struct state *state)
{
	unsigned int threads = 0;

	for_each_thread(t)
		if (!is_idle(state, t) && machine.scenario->grievance(state, t))
			threads |= BIT(t);
	return threads;
}

static bool keeps_state(const struct hunt *hunt, u32 id)
{
	const struct state *state = state_of(hunt->graph, id);

	if (vertex_of(hunt->graph, id)->first_visit == NO_ID)
		return false;
	if (hunt->quarry == OVERTAKING)
		return machine.scenario->standing(state, hunt->t) == IN_LINE;
	if (state->history != SETTLED)
		return false;
	return hunt->quarry == DEADLOCK ? aggrieved_in(state) : !is_idle(state, hunt->t);
}

static bool keeps_edge(const struct hunt *hunt, const struct edge *edge)
{
	if (hunt->quarry == BLIND_LOOP)
		return edge->move.thread == hunt->t && !edge->waited;
	return hunt->quarry != DEADLOCK || !edge->began;
}

static bool stays_in(const struct hunt *hunt, const struct edge *edge, u32 root)
{
	return keeps_edge(hunt, edge) && hunt->component[edge->target] == root;
}

static unsigned int duties_at(const struct hunt *hunt, u32 id)
{
	return hunt->quarry == BLIND_LOOP ? BIT(hunt->t) : duties_in(state_of(hunt->graph, id));
}

/* Components close after all that they lead to, so the counts from there on are known. */
static void weigh_component(struct hunt *hunt, const u32 *first, const u32 *end)
{
	u32 most = 0;

	for (const u32 *id = first; id < end; id++) {
		for_each_edge(edge, hunt->graph, *id) {
			u32 component = hunt->component[edge->target];
			bool overtaken = edge->overtaken & BIT(hunt->t);

			if (component != *first)
				most = max(most, overtaken + (component == OUTSIDE ? 0 : hunt->low[edge->target]));
			else if (overtaken)
				hunt->overtakes = ANY_NUMBER;
		}
	}
	for (const u32 *id = first; id < end; id++)
		hunt->low[*id] = most;
	hunt->overtakes = max(hunt->overtakes, most);
}

/*
 * A state with a duty that its component never does is on no fair cycle. Without
 * it the component may fall apart, and its pieces must then be judged afresh.
 */
static void judge_component(struct hunt *hunt, const u32 *first, const u32 *end)
{
	bool kept = false, dropped = false;
	unsigned int done = 0;

	for (const u32 *id = first; id < end; id++)
		for_each_edge(edge, hunt->graph, *id)
			if (stays_in(hunt, edge, *first))
				done |= duty_done_by(edge->move);

	for (const u32 *id = first; id < end; id++) {
		hunt->low[*id] = done;
		if (duties_at(hunt, *id) & ~done) {
			hunt->component[*id] = OUTSIDE;
			dropped = true;
		} else {
			kept = true;
		}
	}
	hunt->again |= kept && dropped;
}

static void close_component(struct hunt *hunt, u32 root)
{
	u32 *end = (u32 *)hunt->open.items + hunt->open.used / sizeof(u32), *first = end;

	do {
		hunt->component[*--first] = root;
	} while (*first != root);

	if (hunt->quarry == OVERTAKING)
		weigh_component(hunt, first, end);
	else
		judge_component(hunt, first, end);
	array_drop(&hunt->open, (end - first) * sizeof(u32));
}

static void open_state(struct hunt *hunt, u32 id)
{
	hunt->component[id] = OPEN;
	hunt->low[id] = hunt->order++;
	*(u32 *)array_add(&hunt->open, sizeof(id)) = id;
	*(struct frame *)array_add(&hunt->frames, sizeof(struct frame)) =
		(struct frame) { id, 0, hunt->low[id] };
}

static void descend(struct hunt *hunt, u32 root)
{
	open_state(hunt, root);
	while (hunt->frames.used) {
		struct frame *top = (struct frame *)((char *)hunt->frames.items + hunt->frames.used) - 1;
		const struct edge *edge = first_edge(hunt->graph, top->state) + top->edges_done;
		u32 id = top->state;

		if (top->edges_done == vertex_of(hunt->graph, id)->edge_count) {
			if (hunt->low[id] == top->order)
				close_component(hunt, id);
			array_drop(&hunt->frames, sizeof(*top));
		} else if (stays_in(hunt, edge, UNSEEN)) {
			/* The edge is looked at again on the way back. */
			open_state(hunt, edge->target);
		} else {
			if (stays_in(hunt, edge, OPEN))
				hunt->low[id] = min(hunt->low[id], hunt->low[edge->target]);
			top->edges_done++;
		}
	}
}

/* Leaves only the states that lie on fair cycles. */
static void find_components(struct hunt *hunt)
{
	u32 count = hunt->graph->states.count;

	for (u32 id = 0; id < count; id++)
		hunt->component[id] = keeps_state(hunt, id) ? UNSEEN : OUTSIDE;
	do {
		hunt->again = false;
		hunt->order = 0;
		for (u32 id = 0; id < count; id++)
			if (hunt->component[id] != OUTSIDE)
				hunt->component[id] = UNSEEN;
		for (u32 id = 0; id < count; id++)
			if (hunt->component[id] == UNSEEN)
				descend(hunt, id);
	} while (hunt->again);
}

/* A place on the way round: a state, and the duties still to do. */
struct place {
	u32 state;
	u32 duties;
};

struct arrival {
	u32 from;
	u32 steps;
	struct move move;
};

static void keep_cycle(struct hunt *hunt, u32 start, const struct table *places, u32 last)
{
	struct schedule *best = hunt->best;

	array_clear(&best->moves);
	graph_path(hunt->graph, start, best);
	best->endless = true;
	best->cycle = schedule_length(best);
	while (last) {
		const struct arrival *arrival = table_value(places, last);

		schedule_add(best, arrival->move);
		last = arrival->from;
	}
	schedule_reverse(best, best->cycle);
}

/* A thread that wants the guard or a CPU, and gets it somewhere in the component, must. */
static unsigned int duties_from(const struct hunt *hunt, u32 start)
{
	const struct state *state = state_of(hunt->graph, start);
	unsigned int duties = duties_at(hunt, start);

	for_each_thread(t)
		if (wants_guard(state, t) || (lacks_cpu(state, t) && !is_idle(state, t)))
			duties |= hunt->low[start] & BIT(t);
	return duties;
}

/* Keeps the shortest fair cycle through @start, if it has fewer than @limit steps. */
static void go_round(struct hunt *hunt, u32 start, u32 limit)
{
	struct table places = { .value_size = sizeof(struct arrival) };
	struct place place = { start, duties_from(hunt, start) };

	table_add(&places, &place, sizeof(place));
	for (u32 at = 0; at < places.count; at++) {
		u32 steps = ((const struct arrival *)table_value(&places, at))->steps;

		place = *(const struct place *)table_key(&places, at);
		if (steps >= limit)
			break;
		if (place.state == start && !place.duties) {
			keep_cycle(hunt, start, &places, at);
			break;
		}
		for_each_edge(edge, hunt->graph, place.state) {
			struct place next = { edge->target, place.duties & ~duty_done_by(edge->move) };
			u32 known = places.count;

			hunt->effort++;
			if (stays_in(hunt, edge, hunt->component[start]) &&
			    table_add(&places, &next, sizeof(next)) == known)
				*(struct arrival *)table_value(&places, known) =
					(struct arrival) { at, steps + 1, edge->move };
		}
	}
	table_clear(&places);
}

/* States are numbered nearly in order of depth, so the best starts come early. */
static void find_shortest(struct hunt *hunt)
{
	for (u32 id = 0; id < hunt->graph->states.count; id++) {
		u32 best = hunt->best->scenario ? schedule_length(hunt->best) : NO_ID;
		u32 depth = vertex_of(hunt->graph, id)->depth;

		if (hunt->best->scenario && hunt->effort > EFFORT)
			return;
		if (hunt->component[id] != OUTSIDE && depth < best)
			go_round(hunt, id, best - depth);
	}
}

static unsigned int hunt_for(const struct graph *graph, enum quarry quarry, struct schedule *found)
{
	struct hunt hunt = {
		.graph = graph,
		.quarry = quarry,
		.component = allocate(graph->states.count, sizeof(u32)),
		.low = allocate(graph->states.count, sizeof(u32)),
		.best = found,
	};

	if (found)
		*found = (struct schedule) {};
	for (hunt.t = 0; hunt.t < (quarry == DEADLOCK ? 1 : machine.threads); hunt.t++) {
		find_components(&hunt);
		if (found)
			find_shortest(&hunt);
	}
	array_clear(&hunt.frames);
	array_clear(&hunt.open);
	free(hunt.component);
	free(hunt.low);
	return hunt.overtakes;
}

void find_deadlock(const struct graph *graph, struct schedule *found)
{
	hunt_for(graph, DEADLOCK, found);
}

void find_starvation(const struct graph *graph, struct schedule *found)
{
	hunt_for(graph, STARVATION, found);
}

void find_blind_loop(const struct graph *graph, struct schedule *found)
{
	hunt_for(graph, BLIND_LOOP, found);
}

unsigned int count_overtakes(const struct graph *graph)
{
	return hunt_for(graph, OVERTAKING, NULL);
}
