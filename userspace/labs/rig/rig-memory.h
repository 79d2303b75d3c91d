/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the driver does with memory: its loads and stores, and its allocations.
 *
 * Data races are found as KCSAN finds them. One player is held just before an access,
 * and the other makes one that conflicts with it. KCSAN picks its moments by chance;
 * here each is tried.
 */
#ifndef RIG_MEMORY_H
#define RIG_MEMORY_H

#include <linux/kasan.h>
#include <linux/sched/task_stack.h>
#include <linux/uaccess.h>

#include "rig-marks.h"
#include "rig-turns.h"

#define MAX_BLOCKS	64

static const void *blocks[MAX_BLOCKS];
static unsigned int block_count;

static bool overlap(const struct access *a, const struct access *b)
{
	return a->start < b->end && b->start < a->end;
}

/* As by KCSAN's default, a plain store of one aligned word is taken not to tear. */
static bool is_atomic(const struct access *access)
{
	size_t size = access->end - access->start;

	return access->marked || (access->store && size <= sizeof(long) && access->start % size == 0);
}

static void report(const char *what, const struct player *me, const struct access *mine,
		   const struct access *theirs)
{
	if (test_taint(TAINT_WARN))
		return;
	add_taint(TAINT_WARN, LOCKDEP_STILL_OK);
	pr_err("BUG: %s, between %s and %s\n", what, me->other->call->text, me->call->text);
	pr_err("The %s of the first: %pB\n", theirs->store ? "store" : "load", (void *)theirs->ip);
	pr_err("The %s of the second: %pB\n", mine->store ? "store" : "load", (void *)mine->ip);
	dump_stack();
}

static void look_for_race(const struct player *me, const struct access *mine)
{
	const struct access *theirs = &me->other->next;

	if (overlap(mine, theirs) && (mine->store || theirs->store) &&
	    !(is_atomic(mine) && is_atomic(theirs)))
		report("data race", me, mine, theirs);
}

/*
 * The other made two stores with no barrier between them. We have loaded the later,
 * and now rely on the earlier. This CPU may keep them in order, but not all do.
 */
static void look_for_missing_release(struct player *me, const struct access *mine)
{
	for (unsigned int i = 0; i < me->other->unfenced_count; i++) {
		const struct access *theirs = &me->other->unfenced[i];

		if (!overlap(mine, theirs))
			continue;
		if (i < me->seen && !mine->marked)
			report("data published without a release", me, mine, theirs);
		me->seen = max(me->seen, i);
	}
}

static noinline void watch(const volatile void *address, size_t size, int type, unsigned long ip)
{
	struct player *me = this_player();
	struct access access = {
		.start = (unsigned long)address, .end = (unsigned long)address + size, .ip = ip,
		.store = type & KCSAN_ACCESS_WRITE, .marked = type & KCSAN_ACCESS_ATOMIC,
	};

	if (!me || !size || object_is_on_stack((const void *)address))
		return;
	access.marked |= me->excuses || me->will_retry;
	take_step(me, &access);
	if (access.store && !me->call->stores++)
		me->call->first_store = me->call->steps;
	if (race.rounds)
		return;

	look_for_race(me, &access);
	if (!access.store)
		look_for_missing_release(me, &access);
	else if (me->unfenced_count < MAX_UNFENCED)
		me->unfenced[me->unfenced_count++] = access;
}

/* KASAN looks last, since the memory may be freed while the player waits for its turn. */
static __always_inline void ask_kasan(const volatile void *address, size_t size, int type)
{
	if (type & KCSAN_ACCESS_WRITE)
		__kasan_check_write(address, size);
	else
		__kasan_check_read(address, size);
}

void rig_access(const volatile void *address, size_t size, int type)
{
	if (type & KCSAN_ACCESS_ASSERT)
		return;
	watch(address, size, type, _RET_IP_);
	ask_kasan(address, size, type);
}

void *rig_memcpy(void *to, const void *from, size_t size)
{
	watch(from, size, 0, _RET_IP_);
	watch(to, size, KCSAN_ACCESS_WRITE, _RET_IP_);
	ask_kasan(from, size, 0);
	ask_kasan(to, size, KCSAN_ACCESS_WRITE);
	return memcpy(to, from, size);
}

void rig_barrier(void)
{
	struct player *me = this_player();

	if (me)
		me->unfenced_count = 0;
}

void rig_excuse(int change)
{
	struct player *me = this_player();

	if (me)
		me->excuses += change;
}

void rig_will_retry(bool retry)
{
	struct player *me = this_player();

	if (me)
		me->will_retry = retry;
}

/* What -fsanitize=thread calls, even within user_access_begin(). Only a range comes with a size. */
#define HOOK(name, size, type)						\
	void __tsan_##name(void *address, size_t range);		\
	void __tsan_##name(void *address, size_t range)			\
	{								\
		unsigned long flags = user_access_save();		\
									\
		watch(address, size, type, _RET_IP_);			\
		user_access_restore(flags);				\
		ask_kasan(address, size, type);				\
	}

#define HOOKS(size)							\
	HOOK(read##size, size, 0)					\
	HOOK(write##size, size, KCSAN_ACCESS_WRITE)			\
	HOOK(volatile_read##size, size, KCSAN_ACCESS_ATOMIC)		\
	HOOK(volatile_write##size, size, KCSAN_ACCESS_ATOMIC | KCSAN_ACCESS_WRITE)

HOOKS(1)
HOOKS(2)
HOOKS(4)
HOOKS(8)
HOOKS(16)
HOOK(read_range, range, 0)
HOOK(write_range, range, KCSAN_ACCESS_WRITE)

void __tsan_init(void);
void __tsan_init(void)
{
}

static void *allocate(void *(*allocator)(long, long, long), long a, long b, long c)
{
	struct player *me = this_player();
	void *block;

	if (me && race.no_memory) {
		me->call->refusals++;
		return NULL;
	}
	block = allocator(a, b, c);
	if (me && !race.rounds && !ZERO_OR_NULL_PTR(block) && block_count < MAX_BLOCKS)
		blocks[block_count++] = block;
	return block;
}

#define WRAP_ALLOCATOR(name)						\
	void *__real_##name(long a, long b, long c);			\
	void *__wrap_##name(long a, long b, long c);			\
	void *__wrap_##name(long a, long b, long c)			\
	{								\
		return allocate(__real_##name, a, b, c);		\
	}

/* The rig's own wait must not pass for the driver's. */
void __real_rcu_barrier(void);

static void finish_deferred_frees(void)
{
	kvfree_rcu_barrier();
	__real_rcu_barrier();
}

/* However a block is freed, KASAN makes its shadow negative, and keeps it from reuse a while. */
static unsigned int count_unfreed(void)
{
	unsigned int count = 0;

	finish_deferred_frees();
	for (unsigned int i = 0; i < block_count; i++)
		count += *(s8 *)kasan_mem_to_shadow(blocks[i]) >= 0;
	return count;
}

#endif /* RIG_MEMORY_H */
