// SPDX-License-Identifier: GPL-2.0
/* Concurrency Kit's spin locks. Their waiters cannot give up. */
#include <ck_spinlock.h>

#include "peer.h"

/* Zeros are the unlocked state of each. */
struct ll_state {
	ck_spinlock_fas_t fas;
	ck_spinlock_ticket_t ticket;
	ck_spinlock_mcs_t mcs;
};

struct ll_node {
	ck_spinlock_mcs_context_t mcs;
};

static bool fas_lock(struct ll_state *lock, struct ll_thread *me)
{
	if (!peer_try_first(me, ck_spinlock_fas_trylock(&lock->fas)))
		ck_spinlock_fas_lock(&lock->fas);
	return true;
}

static void fas_unlock(struct ll_state *lock, struct ll_thread *me)
{
	ck_spinlock_fas_unlock(&lock->fas);
}

NATIVE_PEER(fas,
	    .name	= "ck-fas",
	    .summary	= "Concurrency Kit's test-and-set lock, for comparison",
	    .claims	= LL_DEADLOCK_FREE_LOCK,
	    .lock	= fas_lock,
	    .unlock	= fas_unlock);

#ifdef CK_F_SPINLOCK_TICKET_TRYLOCK
static bool ticket_lock(struct ll_state *lock, struct ll_thread *me)
{
	if (!peer_try_first(me, ck_spinlock_ticket_trylock(&lock->ticket)))
		ck_spinlock_ticket_lock(&lock->ticket);
	return true;
}
#else
static bool ticket_lock(struct ll_state *lock, struct ll_thread *me)
{
	/* There is no try on this machine, but a look tells as much. */
	peer_try_first(me, !ck_spinlock_ticket_locked(&lock->ticket));
	ck_spinlock_ticket_lock(&lock->ticket);
	return true;
}
#endif

static void ticket_unlock(struct ll_state *lock, struct ll_thread *me)
{
	ck_spinlock_ticket_unlock(&lock->ticket);
}

NATIVE_PEER(ticket,
	    .name	= "ck-ticket",
	    .summary	= "Concurrency Kit's ticket lock, for comparison",
	    .claims	= LL_FIFO_LOCK,
	    .lock	= ticket_lock,
	    .unlock	= ticket_unlock);

static bool mcs_lock(struct ll_state *lock, struct ll_thread *me)
{
	if (!peer_try_first(me, ck_spinlock_mcs_trylock(&lock->mcs, &me->node->mcs)))
		ck_spinlock_mcs_lock(&lock->mcs, &me->node->mcs);
	return true;
}

static void mcs_unlock(struct ll_state *lock, struct ll_thread *me)
{
	ck_spinlock_mcs_unlock(&lock->mcs, &me->node->mcs);
}

NATIVE_PEER(mcs,
	    .name	= "ck-mcs",
	    .summary	= "Concurrency Kit's MCS lock, for comparison",
	    .claims	= LL_FIFO_LOCK,
	    .node_size	= sizeof(struct ll_node),
	    .lock	= mcs_lock,
	    .unlock	= mcs_unlock);
