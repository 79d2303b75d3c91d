/* SPDX-License-Identifier: LGPL-2.1 */
/* Finding threads that wait for each other. Private to the library and the command. */
#ifndef LOCKLAB_LIB_CYCLES_H
#define LOCKLAB_LIB_CYCLES_H

#include <stdbool.h>

#include <locklab.h>

/* An object that is held or waited for. */
struct queue {
	struct locklab_object object;
	struct locklab_thread *threads;	/* all that have used it */
	size_t count;
};

#define for_each_thread(thread, queue)					\
	for (const struct locklab_thread *thread = (queue)->threads;	\
	     thread < (queue)->threads + (queue)->count; thread++)

struct waiter {
	const struct locklab_thread *thread;
	const struct queue *queue;
	bool behind_readers;		/* known to need the readers to leave */
	bool stuck;			/* no thread that we know of can end its wait */
	bool matters;			/* to the object that was asked about */

	/* The search's own. */
	bool in_cycle;
	bool visited;
	bool on_path;
	struct waiter *came_from;
};

/* Each member waits for what the next holds, and the last for what the first holds. */
struct cycle {
	struct cycle *next;
	size_t length;
	const struct waiter *members[];
};

/* All that it points to is from malloc(). */
struct graph {
	struct queue *queues;
	size_t queue_count;
	struct waiter *waiters;
	size_t waiter_count;
	struct cycle *cycles;
};

static inline bool stands_in_the_way(const struct locklab_thread *thread,
				     const struct waiter *waiter)
{
	return thread->state == LOCKLAB_THREAD_HOLDING ||
	       (thread->state == LOCKLAB_THREAD_READING && waiter->behind_readers);
}

/* Sorts the waiters by tid, as the next two need. */
void locklab_graph_sort(struct graph *graph);

/* The wait that thread @tid is in, or NULL. */
struct waiter *locklab_graph_waiter(const struct graph *graph, uint32_t tid);

/* Adds the new cycles that can be reached from @waiter. False if out of memory. */
bool locklab_graph_search(struct graph *graph, struct waiter *waiter);

void locklab_graph_free(struct graph *graph);

#endif /* LOCKLAB_LIB_CYCLES_H */
