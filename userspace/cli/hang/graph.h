/* SPDX-License-Identifier: GPL-2.0 */
/* Who waits for whom, and which of them can never go on. */
#ifndef LOCKLAB_HANG_GRAPH_H
#define LOCKLAB_HANG_GRAPH_H

#include <stdbool.h>

#include <locklab.h>

/* An object that is held or waited for. */
struct queue {
	struct locklab_object object;
	struct locklab_thread *threads;	/* all that have used it; the longest wait first */
	size_t count;
};

#define for_each_thread(thread, queue)					\
	for (const struct locklab_thread *thread = (queue)->threads;	\
	     thread < (queue)->threads + (queue)->count; thread++)

/* A thread that was in one and the same wait all the while that we looked. */
struct waiter {
	const struct locklab_thread *thread;
	const struct queue *queue;
	bool stuck;			/* no thread that we know of can end its wait */
	bool in_cycle;

	/* The search for cycles. */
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

struct graph {
	struct queue *queues;
	size_t queue_count;
	struct waiter *waiters;		/* by tid */
	size_t waiter_count;
	struct cycle *cycles;
};

void graph_read(struct graph *graph, const struct locklab_object *objects, size_t count);
void graph_free(struct graph *graph);

bool is_holder(const struct locklab_thread *thread);
bool is_waiter(const struct locklab_thread *thread);

/* Could any thread end a wait here, as by a post, and not only a holder? */
bool anyone_can_wake(const struct queue *queue);

#endif /* LOCKLAB_HANG_GRAPH_H */
