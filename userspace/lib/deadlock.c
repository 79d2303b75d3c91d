// SPDX-License-Identifier: LGPL-2.1
/*
 * Naming the cycle that a refused LOCK would have closed. Its other threads wait
 * until the caller unlocks something, so it keeps still while we follow it.
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "cycles.h"
#include "device.h"

static bool add_queue(struct graph *graph, const struct locklab_object *object)
{
	struct queue *queue = reallocarray(graph->queues, graph->queue_count + 1, sizeof(*queue));
	struct locklab_thread thread, *more;

	if (!queue)
		return false;
	graph->queues = queue;
	queue += graph->queue_count++;
	*queue = (struct queue){ .object = *object };
	while (locklab_threads(object->id, queue->count, &thread, 1) == 1) {
		more = reallocarray(queue->threads, queue->count + 1, sizeof(*more));
		if (!more)
			return false;
		queue->threads = more;
		more[queue->count++] = thread;
	}
	return true;
}

static bool add_waiter(struct graph *graph, const struct locklab_thread *thread,
		       const struct queue *queue)
{
	struct waiter *more = reallocarray(graph->waiters, graph->waiter_count + 1, sizeof(*more));

	if (!more)
		return false;
	graph->waiters = more;
	more[graph->waiter_count++] = (struct waiter){
		.thread = thread, .queue = queue, .behind_readers = true,
	};
	return true;
}

/* The graph as it would be if @caller were waiting for the object @id. */
static bool read_graph(struct graph *graph, const struct locklab_thread *caller, uint64_t id)
{
	struct locklab_object object = {};

	while (locklab_list(object.id + 1, &object, 1) == 1)
		if (!(object.flags & LOCKLAB_OBJECT_FINISHED) && !add_queue(graph, &object))
			return false;
	for (size_t i = 0; i < graph->queue_count; i++) {
		const struct queue *queue = &graph->queues[i];

		if (queue->object.id == id && !add_waiter(graph, caller, queue))
			return false;
		for_each_thread(thread, queue)
			if (thread->waiting_ns && thread->tid != caller->tid &&
			    !add_waiter(graph, thread, queue))
				return false;
	}
	return true;
}

/* Sets errno if there is none. */
static const struct cycle *cycle_from(struct graph *graph, uint32_t tid)
{
	struct waiter *start = NULL;

	if (graph->waiter_count) {
		locklab_graph_sort(graph);
		start = locklab_graph_waiter(graph, tid);
	}
	if (start && !locklab_graph_search(graph, start))
		return NULL;
	for (const struct cycle *cycle = graph->cycles; cycle; cycle = cycle->next)
		if (cycle->members[0] == start)
			return cycle;
	errno = ESRCH;
	return NULL;
}

static void print_cycle(const struct cycle *cycle)
{
	flockfile(stderr);
	for (size_t i = 0; i < cycle->length; i++) {
		const struct locklab_object *object = &cycle->members[i]->queue->object;
		const struct locklab_thread *thread = cycle->members[i]->thread;

		if (i)
			fprintf(stderr, ", held by %s (%u), which wants\n", thread->comm, thread->tid);
		else
			fprintf(stderr, "Deadlock: this thread (%u) wants\n", thread->tid);
		if (*object->name)
			fprintf(stderr, "  '%s'", object->name);
		else
			fprintf(stderr, "  object %llu", object->id);
	}
	fputs(", held by this thread.\n", stderr);
	funlockfile(stderr);
}

int locklab_explain_deadlock(int lock)
{
	const struct locklab_thread caller = { .tid = gettid() };
	const struct cycle *cycle = NULL;
	struct locklab_stats stats;
	struct graph graph = {};
	int error = errno;

	if (!locklab_stats(lock, &stats) && read_graph(&graph, &caller, stats.object.id))
		cycle = cycle_from(&graph, caller.tid);
	if (cycle) {
		print_cycle(cycle);
		errno = error;
	}
	locklab_graph_free(&graph);
	return cycle ? 0 : -1;
}
