// SPDX-License-Identifier: GPL-2.0
/* locklab check try-rwlock.c */
#include "rwlock.c"

struct ll_state {
};

static bool try_write_lock(struct ll_state *state, struct ll_thread *me)
{
	start_writing(me);
	return true;
}

static void try_write_unlock(struct ll_state *state, struct ll_thread *me)
{
	stop_writing(me);
}

static bool try_read_lock(struct ll_state *state, struct ll_thread *me)
{
	start_reading(me);
	return true;
}

static void try_read_unlock(struct ll_state *state, struct ll_thread *me)
{
	stop_reading(me);
}

LL_KIND(.name		= "my-rwlock",
	.summary	= "Readers and writers from semaphores",
	.family		= LOCKLAB_FAMILY_RWLOCK,
	.slots		= MOST_THREADS,
	.claims		= LL_STARVATION_FREE_LOCK,
	.lock		= try_write_lock,
	.unlock		= try_write_unlock,
	.lock_read	= try_read_lock,
	.unlock_read	= try_read_unlock);
