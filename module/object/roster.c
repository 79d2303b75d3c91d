// SPDX-License-Identifier: GPL-2.0
/*
 * The threads that use an object.
 *
 * A member is never freed before its object finishes: once its thread is dead,
 * it passes to a new one. So a queue lock may follow a pointer to the node of a
 * thread that has long left, and a member's place in the list is its slot.
 */
#include <linux/ctype.h>
#include <linux/sched/task.h>
#include <linux/slab.h>

#include "core/member.h"
#include "measure/declaration.h"
#include "roster.h"

/* Dead threads keep their rows in the statistics until there are this many. */
#define LL_ROWS_KEPT	64

/* An index starts in one cache line, and each larger one has 16 times the chains. */
#define LL_FIRST_INDEX_BITS	2
#define LL_MORE_INDEX_BITS		4

/* No hook tells a module of an exit or an exec, but both leave a mark. */
bool ll_member_is_dead(const struct ll_member *member)
{
	const struct task_struct *task = member->task;

	lockdep_assert_held(&member->object->mutex);
	/* The task changes its other flags at will, but never clears this one. */
	return task && (data_race(task->flags) & PF_EXITING ||
			READ_ONCE(task->self_exec_id) != member->exec_id);
}

/* Free a member that holds nothing for another thread. Its row stays. */
void ll_member_vacate(struct ll_member *member)
{
	struct task_struct *task = member->task;

	lockdep_assert_held(&member->object->mutex);
	WRITE_ONCE(member->activity, LL_IDLE);
	if (!task)
		return;
	hlist_del_rcu(&member->by_task);
	WRITE_ONCE(member->task, NULL);
	put_task_struct(task);
}

/* Keep the chains short, however many threads come. */
static int make_room_in_index(struct ll_object *object)
{
	struct ll_index *old = object->index, *index;
	unsigned int bits = old ? old->bits + LL_MORE_INDEX_BITS : LL_FIRST_INDEX_BITS;
	struct ll_member *member;

	if (old && object->nr_members < 4 * BIT(old->bits))
		return 0;
	index = kzalloc(struct_size(index, chains, BIT(bits)), GFP_KERNEL_ACCOUNT);
	if (!index)
		return -ENOMEM;
	index->bits = bits;
	index->outgrown = old;

	ll_for_each_member(member, object) {
		if (!member->task)
			continue;
		hlist_del_rcu(&member->by_task);
		hlist_add_head_rcu(&member->by_task, ll_chain_of(index, member->task));
	}
	/* Pairs with the acquire in ll_member_find(). */
	smp_store_release(&object->index, index);
	return 0;
}

static struct ll_member *add_member(struct ll_object *object)
{
	size_t size = sizeof(struct ll_member) + L1_CACHE_ALIGN(object->kind->node_size);
	struct ll_member *member;

	member = make_room_in_index(object) ? NULL : kzalloc(size, GFP_KERNEL_ACCOUNT);
	if (!member)
		return ERR_PTR(-ENOMEM);
	if (object->description.level == LOCKLAB_LEVEL_FULL) {
		member->meter.hold_buckets = kzalloc(LL_BUCKETS_SIZE, GFP_KERNEL_ACCOUNT);
		if (!member->meter.hold_buckets) {
			kfree(member);
			return ERR_PTR(-ENOMEM);
		}
	}
	member->object = object;
	member->epoch = object->epoch;
	member->meter.arena = &object->arena;
	member->meter.tag.id = object->description.id;
	member->meter.tag.lock = object->kind->flags & LOCKLAB_KIND_PEER ? NULL : object->state;
	member->thread.node = object->kind->node_size ? (struct ll_node *)member->node : NULL;
	member->thread.slot = object->nr_members++;
	member->thread.slots = object->config.slots;

	member->next = object->members;
	/* Pairs with the acquire in ll_first_member(). */
	smp_store_release(&object->members, member);
	return member;
}

static unsigned int limit_of(const struct ll_object *object)
{
	return object->config.slots ?: LL_MAX_THREADS;
}

/* If so a newcomer takes over from a dead thread, and it is worth looking for those. */
bool ll_roster_is_crowded(const struct ll_object *object)
{
	return object->nr_members >= min_t(unsigned int, limit_of(object), LL_ROWS_KEPT);
}

static struct ll_member *take_vacancy(struct ll_object *object)
{
	bool crowded = ll_roster_is_crowded(object);
	struct ll_member *member, *oldest = NULL;

	ll_for_each_member(member, object)
		if (!member->task && READ_ONCE(member->activity) == LL_IDLE &&
		    (crowded || !member->tid))
			oldest = member;
	if (oldest)
		return oldest;
	return object->nr_members < limit_of(object) ? add_member(object) : ERR_PTR(-EUSERS);
}

/* A thread can call itself anything, and we print it. */
static void copy_comm(struct ll_member *member)
{
	char *c;

	get_task_comm(member->comm, current);
	for (c = member->comm; *c; c++)
		if (!isascii(*c) || !isprint(*c))
			*c = '?';
}

static void adopt(struct ll_member *member)
{
	struct ll_object *object = member->object;

	ll_member_catch_up(member);
	member->meter.level = object->description.level;
	member->meter.steps = 0;
	member->inherited = member->meter.tally.acquisitions;
	member->tid = task_pid_vnr(current);
	member->meter.tag.tid = task_pid_nr(current);
	copy_comm(member);

	/* Whoever sees this id also sees that the last task has gone. */
	smp_store_release(&member->exec_id, current->self_exec_id);
	WRITE_ONCE(member->task, get_task_struct(current));
	hlist_add_head_rcu(&member->by_task, ll_chain_of(object->index, current));
}

/* The caller's member, made at its first call. Returns an ERR_PTR() on failure. */
struct ll_member *ll_member_join(struct ll_object *object)
{
	struct ll_member *member;

	lockdep_assert_held(&object->mutex);
	member = ll_member_find(object);
	if (!member) {
		member = take_vacancy(object);
		if (!IS_ERR(member))
			adopt(member);
	}
	return member;
}

/* An interrupt counts only its irq_* fields, and has no share. */
struct ll_member *ll_member_for_interrupt(struct ll_object *object)
{
	struct ll_member *member;

	lockdep_assert_held(&object->mutex);
	member = take_vacancy(object);
	if (!IS_ERR(member)) {
		member->tid = 0;
		member->meter.tag.tid = 0;
		member->meter.level = LOCKLAB_LEVEL_OFF;
		WRITE_ONCE(member->activity, LL_INTERRUPTING);
	}
	return member;
}

/* The object is finishing: let go of every task. */
void ll_members_retire(struct ll_object *object)
{
	struct ll_member *member;

	ll_for_each_member(member, object) {
		member->holds = LL_HOLDS_NOTHING;
		ll_member_vacate(member);
	}
}

void ll_members_free(struct ll_object *object)
{
	while (object->members) {
		struct ll_member *member = object->members;

		object->members = member->next;
		kfree(member->meter.hold_buckets);
		kfree(member->meter.wait_buckets);
		kfree(member);
	}
	while (object->index) {
		struct ll_index *index = object->index;

		object->index = index->outgrown;
		kfree(index);
	}
}
