// SPDX-License-Identifier: GPL-2.0
/* A counter under a kernel lock, with nothing but ioctl(2). */
#include <stdint.h>
#include <stdio.h>
#include <sys/ioctl.h>

#include <linux/locklab.h>

#include "counter.h"

/* Returns a handle, or -1. */
int make_lock(int device, const char *kind, const char *name)
{
	/* BEGIN SOLUTION: fill in a struct locklab_create, and LOCKLAB_IOC_CREATE. */
	struct locklab_create create = { 0 };

	snprintf(create.kind, sizeof(create.kind), "%s", kind);
	snprintf(create.name, sizeof(create.name), "%s", name);
	return ioctl(device, LOCKLAB_IOC_CREATE, &create);
	/* END SOLUTION */
	/* STARTER: return -1; */
}

/* Waits for the lock. Returns 0, or -1. */
int take(int device, int lock)
{
	/* BEGIN SOLUTION: LOCKLAB_IOC_LOCK. */
	struct locklab_wait wait = { .handle = lock };

	return ioctl(device, LOCKLAB_IOC_LOCK, &wait);
	/* END SOLUTION */
	/* STARTER: return -1; */
}

/* Returns 0, or -1. */
int give_back(int device, int lock)
{
	/* BEGIN SOLUTION: LOCKLAB_IOC_UNLOCK. */
	struct locklab_handle handle = { .handle = lock };

	return ioctl(device, LOCKLAB_IOC_UNLOCK, &handle);
	/* END SOLUTION */
	/* STARTER: return -1; */
}

void add_one(int device, int lock)
{
	long value;

	/* BEGIN SOLUTION: this loses updates. */
	take(device, lock);
	value = load_counter();
	store_counter(value + 1);
	give_back(device, lock);
	/* END SOLUTION */
	/* STARTER: value = load_counter(); */
	/* STARTER: store_counter(value + 1); */
}

/* How many acquisitions have had to wait, or -1. */
long long contended(int device, int lock)
{
	/* BEGIN SOLUTION: LOCKLAB_IOC_STATS, with a query for one struct locklab_stats. */
	struct locklab_stats stats;
	struct locklab_query query = {
		.handle = lock,
		.items = (uintptr_t)&stats,
		.item_size = sizeof(stats),
		.count = 1,
	};

	if (ioctl(device, LOCKLAB_IOC_STATS, &query) != 1)
		return -1;
	return stats.contended;
	/* END SOLUTION */
	/* STARTER: return -1; */
}
