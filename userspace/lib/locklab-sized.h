/* SPDX-License-Identifier: LGPL-2.1 */
/*
 * The ABI's structs grow. So each call that takes one passes the size that the
 * program was compiled with, and a later library stays within it. Include
 * <locklab.h>, not this file.
 */
#ifndef LOCKLAB_SIZED_H
#define LOCKLAB_SIZED_H

int locklab_create_sized(const char *kind, const char *name, const void *options, size_t size);
int locklab_run_sized(int handle, struct locklab_run *run, size_t size);
int locklab_info_sized(struct locklab_info *info, size_t size);
int locklab_query_sized(unsigned long request, int handle, uint64_t id, uint64_t start,
			void *items, size_t size, unsigned int count);

static inline int locklab_create_with(const char *kind, const char *name,
				      const struct locklab_create *options)
{
	return locklab_create_sized(kind, name, options, sizeof(*options));
}

static inline int locklab_run(int handle, struct locklab_run *run)
{
	return locklab_run_sized(handle, run, sizeof(*run));
}

static inline int locklab_info(struct locklab_info *info)
{
	return locklab_info_sized(info, sizeof(*info));
}

static inline int locklab_stats(int handle, struct locklab_stats *stats)
{
	int count = locklab_query_sized(LOCKLAB_IOC_STATS, handle, 0, 0, stats, sizeof(*stats), 1);

	return count < 0 ? -1 : 0;
}

static inline int locklab_stats_by_id(uint64_t id, struct locklab_stats *stats)
{
	int count = locklab_query_sized(LOCKLAB_IOC_STATS, 0, id, 0, stats, sizeof(*stats), 1);

	return count < 0 ? -1 : 0;
}

static inline int locklab_kinds(unsigned int start, struct locklab_kind *kinds, unsigned int count)
{
	return locklab_query_sized(LOCKLAB_IOC_KINDS, 0, 0, start, kinds, sizeof(*kinds), count);
}

static inline int locklab_list(uint64_t lowest_id, struct locklab_object *objects,
			       unsigned int count)
{
	return locklab_query_sized(LOCKLAB_IOC_LIST, 0, 0, lowest_id, objects, sizeof(*objects),
				   count);
}

static inline int locklab_threads(uint64_t id, unsigned int start, struct locklab_thread *threads,
				  unsigned int count)
{
	return locklab_query_sized(LOCKLAB_IOC_THREADS, 0, id, start, threads, sizeof(*threads),
				   count);
}

#endif /* LOCKLAB_SIZED_H */
