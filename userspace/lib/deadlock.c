// SPDX-License-Identifier: LGPL-2.1
/*
 * Naming the cycle that a refused LOCK would have closed. Its other threads wait
 * until the caller unlocks something, so it keeps still while we follow it.
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "device.h"

/* A thread that holds an object, or waits for it. */
struct claim {
	struct locklab_object object;
	struct locklab_thread thread;
	bool holds;
	bool followed;
	const struct claim *next;	/* in the cycle, once that is found */
};

struct claims {
	struct claim *all;
	size_t count;
};

static int add_claims(struct claims *claims, const struct locklab_object *object)
{
	struct locklab_thread thread;

	for (unsigned int i = 0; locklab_threads(object->id, i, &thread, 1) == 1; i++) {
		bool holds = thread.state == LOCKLAB_THREAD_HOLDING ||
			     thread.state == LOCKLAB_THREAD_READING;
		struct claim *more;

		if (!holds && !thread.waiting_ns)
			continue;
		more = reallocarray(claims->all, claims->count + 1, sizeof(*more));
		if (!more)
			return -1;
		claims->all = more;
		more[claims->count++] = (struct claim){
			.object = *object, .thread = thread, .holds = holds,
		};
	}
	return 0;
}

/* The first of a chain of holders that leads from object @id to the caller, or NULL. */
static const struct claim *follow(struct claims *claims, uint64_t id)
{
	struct claim *end = claims->all + claims->count;

	for (struct claim *hold = claims->all; hold < end; hold++) {
		if (!hold->holds || hold->object.id != id || hold->followed)
			continue;
		hold->followed = true;
		if (hold->thread.tid == (uint32_t)gettid())
			return hold;
		for (const struct claim *wait = claims->all; wait < end && !hold->next; wait++)
			if (!wait->holds && wait->thread.tid == hold->thread.tid)
				hold->next = follow(claims, wait->object.id);
		if (hold->next)
			return hold;
	}
	return NULL;
}

static void print_chain(const struct claim *hold)
{
	flockfile(stderr);
	fprintf(stderr, "Deadlock: this thread (%d) wants\n", gettid());
	for (; hold; hold = hold->next) {
		if (*hold->object.name)
			fprintf(stderr, "  '%s'", hold->object.name);
		else
			fprintf(stderr, "  object %llu", hold->object.id);
		if (hold->next)
			fprintf(stderr, ", held by %s (%u), which wants\n", hold->thread.comm,
				hold->thread.tid);
	}
	fputs(", held by this thread.\n", stderr);
	funlockfile(stderr);
}

int locklab_explain_deadlock(int lock)
{
	struct locklab_object object = {};
	const struct claim *chain = NULL;
	struct claims claims = {};
	struct locklab_stats stats;
	int error = errno, result = locklab_stats(lock, &stats);

	while (!result && locklab_list(object.id + 1, &object, 1) == 1)
		if (!(object.flags & LOCKLAB_OBJECT_FINISHED))
			result = add_claims(&claims, &object);
	if (!result) {
		chain = claims.count ? follow(&claims, stats.object.id) : NULL;
		errno = chain ? error : ESRCH;
	}
	if (chain)
		print_chain(chain);
	free(claims.all);
	return chain ? 0 : -1;
}
