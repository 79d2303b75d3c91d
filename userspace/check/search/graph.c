// SPDX-License-Identifier: GPL-2.0
/*
 * How many passes each thread has made is no part of a state, or there would
 * be no cycles to find. It belongs to a visit: one way of reaching the state.
 * A state is visited again only by a way that has some passes more to spare,
 * so every schedule within the bounds is covered.
 */
#include "graph.h"
#include "model/census.h"

#define MAX_BYTES	(700UL << 20)
#define MAX_LOCALS	50000
#define AFTER_RACE	200000	/* states */
#define AFTER_GROWTH	1000

struct visit {
	u32 state;
	u32 passes;		/* four bits a thread */
	u32 parent;
	u32 edge;		/* from the parent */
	u32 sibling;		/* another visit to the same state */
};

static struct visit *visit_at(const struct graph *graph, u32 index)
{
	return (struct visit *)graph->visits.items + index;
}

static u32 visit_count(const struct graph *graph)
{
	return graph->visits.used / sizeof(struct visit);
}

static unsigned int passes_of(u32 passes, unsigned int t)
{
	return passes >> 4 * t & MAX_PASSES;
}

static bool has_no_more(u32 passes, u32 than)
{
	for_each_thread(t)
		if (passes_of(passes, t) > passes_of(than, t))
			return false;
	return true;
}

static u32 add_state(struct graph *graph, const struct state *state)
{
	u32 known = graph->states.count, id = table_add(&graph->states, state, state_size());

	if (id == known)
		*vertex_of(graph, id) = (struct vertex) { NO_ID, 0, NO_ID, 0 };
	return id;
}

static void add_visit(struct graph *graph, struct visit visit, u32 depth)
{
	struct vertex *vertex = vertex_of(graph, visit.state);

	for (u32 i = vertex->first_visit; i != NO_ID; i = visit_at(graph, i)->sibling)
		if (has_no_more(visit_at(graph, i)->passes, visit.passes))
			return;

	if (vertex->first_visit == NO_ID) {
		vertex->first_visit = visit_count(graph);
		vertex->depth = depth;
		visit.sibling = NO_ID;
	} else {
		visit.sibling = visit_at(graph, vertex->first_visit)->sibling;
		visit_at(graph, vertex->first_visit)->sibling = visit_count(graph);
	}
	*(struct visit *)array_add(&graph->visits, sizeof(visit)) = visit;
}

static void add_edge(struct graph *graph, const struct state *next, struct edge edge)
{
	edge.target = add_state(graph, next);
	*(struct edge *)array_add(&graph->edges, sizeof(edge)) = edge;
}

static void add_step(struct graph *graph, const struct state *next, struct move move,
		     const struct outcome *outcome)
{
	add_edge(graph, next, (struct edge) {
		.move = move,
		.began = outcome->began,
		.waited = outcome->waited,
		.fault = !!outcome->fault,
		.cramped = outcome->cramped,
		.broken = outcome->broken,
		.overtaken = outcome->overtaken,
	});
}

/* Adds @move, and its like that read older values. Returns whether any took a wait step. */
static bool add_move(struct graph *graph, const struct state *state, struct move move)
{
	struct outcome usual, outcome;
	struct state next = *state;
	bool possible = machine_step(&next, move, &usual);
	bool waited = possible ? usual.waited : is_asleep(state, move.thread);

	if (possible && !(usual.needless & BIT(0)))
		add_step(graph, &next, move, &usual);
	for (move.older = 1; move.older < usual.choices; move.older++) {
		next = *state;
		if (usual.needless & BIT(move.older) || !machine_step(&next, move, &outcome))
			continue;
		add_step(graph, &next, move, &outcome);
		waited |= outcome.waited;
	}
	return waited;
}

static u32 edge_count(const struct graph *graph)
{
	return graph->edges.used / sizeof(struct edge);
}

static void expand(struct graph *graph, u32 id)
{
	u32 first = edge_count(graph);
	struct move moves[MAX_MOVES];
	struct state state = {};
	bool may_wait = true;
	unsigned int count;

	memcpy(&state, state_of(graph, id), state_size());
	count = machine_moves(&state, moves);
	/* Giving up comes after its usual move, which shows if there is a wait step. */
	for (unsigned int i = 0; i < count; i++)
		if (moves[i].choice != GIVE_UP || may_wait)
			may_wait = add_move(graph, &state, moves[i]);
	if (state.history != SETTLED) {
		settle_memory(&state);
		add_edge(graph, &state, (struct edge) { .settles = true });
	}
	vertex_of(graph, id)->first_edge = first;
	vertex_of(graph, id)->edge_count = edge_count(graph) - first;
}

static void trace_back(const struct graph *graph, u32 index, struct schedule *schedule)
{
	schedule->scenario = machine.scenario;
	schedule->growth = __builtin_ctz(machine.room / FIRST_ROOM);
	for (; index; index = visit_at(graph, index)->parent)
		if (!edge_at(graph, visit_at(graph, index)->edge)->settles)
			schedule_add(schedule, edge_at(graph, visit_at(graph, index)->edge)->move);
	schedule_reverse(schedule, 0);
}

void graph_path(const struct graph *graph, u32 id, struct schedule *schedule)
{
	trace_back(graph, vertex_of(graph, id)->first_visit, schedule);
}

static void keep_first(struct graph *graph, struct schedule *schedule, u32 index, struct move last)
{
	if (schedule->scenario)
		return;
	trace_back(graph, index, schedule);
	schedule_add(schedule, last);
}

static void follow_edges(struct graph *graph, u32 index, unsigned int passes, u32 depth)
{
	const struct visit from = *visit_at(graph, index);
	const struct vertex *vertex = vertex_of(graph, from.state);

	for (u32 e = vertex->first_edge; e < vertex->first_edge + vertex->edge_count; e++) {
		const struct edge *edge = edge_at(graph, e);
		struct visit visit = { edge->target, from.passes, index, e, NO_ID };

		if (edge->began && passes_of(from.passes, edge->move.thread) == passes)
			continue;
		visit.passes += (u32)edge->began << 4 * edge->move.thread;

		for (int property = 0; edge->broken >> property; property++)
			if (edge->broken & BIT(property))
				keep_first(graph, &graph->broken[property], index, edge->move);
		graph->cramped |= edge->cramped;
		if (edge->fault)
			keep_first(graph, &graph->fault, index, edge->move);
		else
			add_visit(graph, visit, depth + 1);
	}
}

/* Has every step been taken, whether or not its thread had a pass to spare? */
static bool is_closed(const struct graph *graph, bool only_settled)
{
	unsigned int found = 0;

	for (int property = 0; property <= DATA_RACE; property++)
		found |= graph->broken[property].scenario ? BIT(property) : 0;
	for (u32 id = 0; id < graph->states.count; id++) {
		if (only_settled && state_of(graph, id)->history != SETTLED)
			continue;
		if (vertex_of(graph, id)->first_visit == NO_ID)
			return false;
		for_each_edge(edge, graph, id)
			if (edge->broken & ~found || edge->cramped)
				return false;
	}
	return true;
}

static enum ending search(struct graph *graph, unsigned int passes, u32 max_states)
{
	unsigned long growth = census.growth;
	u32 depth = 0, level_end = 1;

	add_visit(graph, (struct visit) { .state = add_state(graph, &machine.start) }, 0);
	for (u32 index = 0; index < visit_count(graph); index++) {
		u32 id = visit_at(graph, index)->state;

		if (index == level_end) {
			depth++;
			level_end = visit_count(graph);
		}
		if (graph->states.count > max_states || bytes_in_use() > MAX_BYTES)
			return TOO_MANY_STATES;
		if (local_count() > MAX_LOCALS)
			return TOO_MANY_LOCALS;

		if (vertex_of(graph, id)->first_edge == NO_ID)
			expand(graph, id);
		follow_edges(graph, index, passes, depth);
		if (graph->fault.scenario)
			return FAULTED;
		/* There is no yes to be had now, so it goes on only a little, for what else it finds. */
		if (graph->broken[DATA_RACE].scenario)
			max_states = min(max_states, graph->states.count + AFTER_RACE);
		if (census.trusted && census.growth != growth)
			max_states = min(max_states, 2 * graph->states.count + AFTER_GROWTH);
	}
	if (graph->cramped)
		return CRAMPED;
	graph->all_cycles = is_closed(graph, true);
	return graph->all_cycles && is_closed(graph, false) ? CLOSED : BOUNDED;
}

void graph_explore(struct graph *graph, unsigned int passes, u32 max_states)
{
	unsigned long growth;

	*graph = (struct graph) {};
	census.trusted = memory_model == LL_WEAK;
	do {
		graph_clear(graph);
		growth = census.growth;
		graph->ending = search(graph, passes, max_states);
	} while (census.trusted && census.growth != growth);
	census.trusted = false;
}

void graph_clear(struct graph *graph)
{
	table_clear(&graph->states);
	array_clear(&graph->edges);
	array_clear(&graph->visits);
	for (int property = 0; property <= DATA_RACE; property++)
		array_clear(&graph->broken[property].moves);
	array_clear(&graph->fault.moves);
	*graph = (struct graph) { .states.value_size = sizeof(struct vertex) };
}
