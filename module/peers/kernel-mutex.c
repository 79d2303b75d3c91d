// SPDX-License-Identifier: GPL-2.0
/* The kernel's mutex: it spins while the owner is running, and otherwise sleeps. */
#include <linux/mutex.h>

#include "peer.h"

struct ll_state {
	struct mutex mutex;	/* under test */
};

static void peer_init(struct ll_state *peer, const struct ll_config *config)
{
	mutex_init(&peer->mutex);
}

static bool peer_lock(struct ll_state *peer, struct ll_thread *me)
{
	return ll_peer_tried(me, mutex_trylock(&peer->mutex)) ||
	       !mutex_lock_interruptible(&peer->mutex);
}

static void peer_unlock(struct ll_state *peer, struct ll_thread *me)
{
	mutex_unlock(&peer->mutex);
}

LL_KIND(LL_KERNEL_MUTEX,
	.init		= peer_init,
	.lock		= peer_lock,
	.unlock		= peer_unlock);
