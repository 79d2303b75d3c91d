// SPDX-License-Identifier: GPL-2.0
/* The mutex of Mike Burrows's nsync. Its waiters cannot give up. */
#include <nsync_mu.h>

#include "peer.h"

/* Zeros are its unlocked state. */
struct ll_state {
	nsync_mu mutex;
};

static bool mu_lock(struct ll_state *lock, struct ll_thread *me)
{
	if (!peer_try_first(me, nsync_mu_trylock(&lock->mutex)))
		nsync_mu_lock(&lock->mutex);
	return true;
}

static void mu_unlock(struct ll_state *lock, struct ll_thread *me)
{
	nsync_mu_unlock(&lock->mutex);
}

NATIVE_PEER(mu,
	    .name	= "nsync",
	    .summary	= "The nsync library's mutex, for comparison",
	    .claims	= LL_DEADLOCK_FREE_LOCK,
	    .lock	= mu_lock,
	    .unlock	= mu_unlock);
