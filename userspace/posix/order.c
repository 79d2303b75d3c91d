// SPDX-License-Identifier: LGPL-2.1
/*
 * The idea is lockdep's. A thread that asks for B while it holds A adds the edge
 * A -> B to a graph. A cycle there is a deadlock under some timing, whether or
 * not this run had that timing. The nodes here are single locks, not classes.
 */
#include <stdio.h>
#include <string.h>

#include "names.h"
#include "order.h"
#include "report.h"

#define MAX_HELD	48
#define MAX_EDGES	32768

/* A lock, for as long as its binding keeps this serial number. */
struct node {
	const struct binding *binding;
	uint32_t serial;
	bool read;
};

struct edge {
	struct node from, to;
	const void *caller;
	pid_t tid;
	struct edge *next;		/* of those whose "from" has this slot */
	struct edge *reached_from;	/* in a search; NULL if not yet reached */
	struct edge *next_to_visit;
};

/* Under the guard. */
static struct {
	pid_t pid;			/* a child starts afresh */
	unsigned int count;
	struct edge edges[MAX_EDGES];
	struct edge *by_slot[BINDINGS];
} graph;

static __thread struct hold {
	const void *object;
	struct node node;
} held[MAX_HELD];
static __thread unsigned int nr_held;

static bool is_live(const struct node *node)
{
	return node->serial && node->binding->serial == node->serial;
}

static struct edge **edges_from(const struct node *node)
{
	return &graph.by_slot[node->serial % BINDINGS];
}

static struct edge *link_edge(const struct edge *model)
{
	struct edge *edge = &graph.edges[graph.count++];

	*edge = *model;
	edge->next = *edges_from(&edge->from);
	*edges_from(&edge->from) = edge;
	return edge;
}

/* Forgets the locks that have gone, or all if that leaves little room. */
static void prune(void)
{
	unsigned int before = graph.count;
	static bool told;

	graph.count = 0;
	memset(graph.by_slot, 0, sizeof(graph.by_slot));
	for (unsigned int i = 0; i < before; i++) {
		const struct edge edge = graph.edges[i];

		if (!is_live(&edge.from) || !is_live(&edge.to))
			continue;
		if (graph.count < MAX_EDGES / 2) {
			link_edge(&edge);
		} else if (!told) {
			told = true;
			tell("over %d pairs of locks are nested, so --check-order forgets some",
			     MAX_EDGES / 2);
		}
	}
}

/* Would the thread of @edge wait for the thread of @next? A reader does not, for a reader. */
static bool leads_to(const struct edge *edge, const struct edge *next)
{
	return edge->to.serial == next->from.serial && is_live(&next->to) &&
	       !(edge->to.read && next->from.read);
}

/* Breadth first, for the shortest cycle through @start. Returns its last edge, or NULL. */
static struct edge *find_cycle(struct edge *start)
{
	struct edge *tail = start;

	start->reached_from = start;
	for (struct edge *edge = start; edge; edge = edge->next_to_visit) {
		if (edge != start && leads_to(edge, start))
			return edge;
		for (struct edge *next = *edges_from(&edge->to); next; next = next->next) {
			if (next->reached_from || !leads_to(edge, next))
				continue;
			next->reached_from = edge;
			tail->next_to_visit = next;
			tail = next;
		}
	}
	return NULL;
}

static void end_search(struct edge *edge)
{
	while (edge) {
		struct edge *next = edge->next_to_visit;

		edge->reached_from = NULL;
		edge->next_to_visit = NULL;
		edge = next;
	}
}

static void report_cycle(const struct edge *start, const struct edge *edge)
{
	static char lines[MESSAGE_SIZE];
	char call[LOCKLAB_NAME_SIZE];
	size_t length = 0;

	for (; length < sizeof(lines); edge = edge->reached_from) {
		name_code(call, edge->caller);
		length += snprintf(lines + length, sizeof(lines) - length,
				   "  thread %d held %s (#%llu) and asked for %s (#%llu), at %s\n",
				   edge->tid, edge->from.binding->name,
				   (unsigned long long)edge->from.binding->id, edge->to.binding->name,
				   (unsigned long long)edge->to.binding->id, call);
		if (edge == start)
			break;
	}
	tell("lock order inversion: with other timing, this is a deadlock.\n%s%s", lines,
	     "  Take these locks in one order everywhere.");
}

static void add_edge(const struct edge *model)
{
	struct edge *edge, *last;

	for (edge = *edges_from(&model->from); edge; edge = edge->next)
		if (edge->from.serial == model->from.serial && edge->to.serial == model->to.serial &&
		    edge->from.read <= model->from.read && edge->to.read <= model->to.read)
			return;
	if (graph.count == MAX_EDGES)
		prune();

	edge = link_edge(model);
	last = find_cycle(edge);
	if (last)
		report_cycle(edge, last);
	end_search(edge);
}

void record_wanted(const struct binding *binding, bool read, const void *caller)
{
	struct edge edge = {
		.to = { binding, binding->serial, read }, .caller = caller, .tid = this_thread(),
	};
	struct guard guard;

	if (!nr_held)
		return;
	/* Asking again for a lock that we hold waits for no other thread. */
	for (unsigned int i = 0; i < nr_held; i++)
		if (held[i].node.serial == edge.to.serial)
			return;

	guard_enter(&guard);
	/* The fork may have caught another thread changing the graph. */
	if (graph.pid && graph.pid != process->pid) {
		graph.count = 0;
		prune();
	}
	graph.pid = process->pid;
	for (unsigned int i = 0; i < nr_held; i++) {
		edge.from = held[i].node;
		if (is_live(&edge.from))
			add_edge(&edge);
	}
	guard_leave(&guard);
}

static void forget_hold(unsigned int index)
{
	memmove(&held[index], &held[index + 1], (--nr_held - index) * sizeof(*held));
}

/* Past the limit the oldest goes: its order with the newest follows from those between. */
void record_acquired(const void *object, const struct binding *binding, bool read)
{
	if (nr_held == MAX_HELD)
		forget_hold(0);
	held[nr_held++] = (struct hold){ object, { binding, binding->serial, read } };
}

void record_released(const void *object)
{
	for (unsigned int i = nr_held; i--;) {
		if (held[i].object == object) {
			forget_hold(i);
			return;
		}
	}
}
