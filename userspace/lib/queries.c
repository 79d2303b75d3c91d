// SPDX-License-Identifier: LGPL-2.1
/* Statistics and discovery. */
#include "device.h"

static int query(unsigned long request, struct locklab_query args, void *items,
		 size_t item_size, unsigned int count)
{
	args.items = (uintptr_t)items;
	args.item_size = item_size;
	args.count = count;
	return locklab_call(request, &args);
}

static int query_stats(struct locklab_query object, struct locklab_stats *stats)
{
	return query(LOCKLAB_IOC_STATS, object, stats, sizeof(*stats), 1) < 0 ? -1 : 0;
}

int locklab_stats(int handle, struct locklab_stats *stats)
{
	return query_stats((struct locklab_query){ .handle = handle }, stats);
}

int locklab_stats_by_id(uint64_t id, struct locklab_stats *stats)
{
	return query_stats((struct locklab_query){ .id = id }, stats);
}

int locklab_reset(int handle)
{
	return locklab_call(LOCKLAB_IOC_RESET, &(struct locklab_handle){ .handle = handle });
}

int locklab_info(struct locklab_info *info)
{
	return locklab_call(LOCKLAB_IOC_INFO, info);
}

int locklab_kinds(unsigned int start, struct locklab_kind *kinds, unsigned int count)
{
	return query(LOCKLAB_IOC_KINDS, (struct locklab_query){ .start = start },
		     kinds, sizeof(*kinds), count);
}

int locklab_list(uint64_t lowest_id, struct locklab_object *objects, unsigned int count)
{
	return query(LOCKLAB_IOC_LIST, (struct locklab_query){ .start = lowest_id },
		     objects, sizeof(*objects), count);
}

int locklab_threads(uint64_t id, unsigned int start, struct locklab_thread *threads,
		    unsigned int count)
{
	return query(LOCKLAB_IOC_THREADS, (struct locklab_query){ .id = id, .start = start },
		     threads, sizeof(*threads), count);
}
