// SPDX-License-Identifier: GPL-2.0
/* A reader-writer lock in one word, with a second lock that waiters queue on. */
#include <locklab/algorithm.h>

#define WRITING	0xff
#define WANTED	0x100
#define READER	0x200

struct ll_state {
	union {
		atomic_t word;
		u8 writing;
	};
	u32 gate;
};

static void enter_gate(struct ll_state *lock)
{
	while (xchg_acquire(&lock->gate, 1))
		cpu_relax();
}

static bool leave_gate(struct ll_state *lock)
{
	/* Pairs with the swap in enter_gate(). */
	smp_store_release(&lock->gate, 0);
	return true;
}

static bool read_lock(struct ll_state *lock, struct ll_thread *me)
{
	if (!(atomic_add_return_acquire(READER, &lock->word) & (WRITING | WANTED)))
		return true;
	atomic_sub(READER, &lock->word);
	enter_gate(lock);
	atomic_add(READER, &lock->word);
	atomic_cond_read_acquire(&lock->word, !(VAL & WRITING));
	return leave_gate(lock);
}

static void read_unlock(struct ll_state *lock, struct ll_thread *me)
{
	atomic_sub_return_release(READER, &lock->word);
}

static bool write_lock(struct ll_state *lock, struct ll_thread *me)
{
	if (!atomic_cmpxchg_acquire(&lock->word, 0, WRITING))
		return true;
	enter_gate(lock);
	atomic_or(WANTED, &lock->word);
	do {
		atomic_cond_read_relaxed(&lock->word, VAL == WANTED);
	} while (atomic_cmpxchg_acquire(&lock->word, WANTED, WRITING) != WANTED);
	return leave_gate(lock);
}

static void write_unlock(struct ll_state *lock, struct ll_thread *me)
{
	/* Pairs with each acquire of the word. */
	smp_store_release(&lock->writing, 0);
}

LL_KIND(.name		= "my-qrwlock",
	.family		= LOCKLAB_FAMILY_RWLOCK,
	.claims		= LL_DEADLOCK_FREE_LOCK,
	.flags		= LOCKLAB_KIND_CANNOT_LEAVE,
	.lock		= write_lock,
	.unlock		= write_unlock,
	.lock_read	= read_lock,
	.unlock_read	= read_unlock);
