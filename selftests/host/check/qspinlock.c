// SPDX-License-Identifier: GPL-2.0
/* A queued spin lock that orders its node by a write fence, as Linux does. */
#include <locklab/algorithm.h>

#define SLOTS	4
#define LOCKED	0x1
#define PENDING	0x100

struct qnode {
	struct qnode *next;
	u32 is_head;
};

struct ll_state {
	union {
		atomic_t word;
		struct {
			u8 locked;
			u8 pending;
		};
		struct {
			u16 locked_pending;
			u16 tail;
		};
	};
	struct qnode nodes[SLOTS];
};

static bool queue(struct ll_state *lock, struct ll_thread *me)
{
	struct qnode *node = &lock->nodes[me->slot], *next;
	int only_us = (me->slot + 1) << 16;
	u16 prev;

	WRITE_ONCE(node->is_head, 0);
	WRITE_ONCE(node->next, NULL);
	/* The node is set up before either neighbour can find it. */
	smp_wmb();
	prev = xchg_relaxed(&lock->tail, me->slot + 1);
	if (prev) {
		WRITE_ONCE(lock->nodes[prev - 1].next, node);
		smp_cond_load_acquire(&node->is_head, VAL);
	}
	atomic_cond_read_acquire(&lock->word, !(VAL & (LOCKED | PENDING)));
	if (atomic_cmpxchg_relaxed(&lock->word, only_us, LOCKED) == only_us)
		return true;

	WRITE_ONCE(lock->locked, LOCKED);
	next = smp_cond_load_relaxed(&node->next, VAL);
	/* Pairs with the wait for is_head above. */
	smp_store_release(&next->is_head, 1);
	return true;
}

static bool qspin_lock(struct ll_state *lock, struct ll_thread *me)
{
	int word = atomic_cmpxchg_acquire(&lock->word, 0, LOCKED);

	if (!word)
		return true;
	if (word != LOCKED)
		return queue(lock, me);

	word = atomic_fetch_or_acquire(PENDING, &lock->word);
	if (word & ~LOCKED) {
		if (!(word & PENDING))
			WRITE_ONCE(lock->pending, 0);
		return queue(lock, me);
	}
	if (word)
		smp_cond_load_acquire(&lock->locked, !VAL);
	WRITE_ONCE(lock->locked_pending, LOCKED);
	return true;
}

static void qspin_unlock(struct ll_state *lock, struct ll_thread *me)
{
	/* Pairs with each acquire of the word. */
	smp_store_release(&lock->locked, 0);
}

LL_KIND(.name		= "my-qspinlock",
	.claims		= LL_DEADLOCK_FREE_LOCK,
	.flags		= LOCKLAB_KIND_CANNOT_LEAVE,
	.slots		= SLOTS,
	.lock		= qspin_lock,
	.unlock		= qspin_unlock);
