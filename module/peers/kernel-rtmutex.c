// SPDX-License-Identifier: GPL-2.0
/* The kernel's real-time mutex: a holder runs at the priority of its top waiter. */
#include <linux/rtmutex.h>

#include "peer.h"

struct ll_state {
	struct rt_mutex mutex;
};

static void peer_init(struct ll_state *peer, const struct ll_config *config)
{
	rt_mutex_init(&peer->mutex);
}

static bool peer_lock(struct ll_state *peer, struct ll_thread *me)
{
	return ll_peer_tried(me, rt_mutex_trylock(&peer->mutex)) ||
	       !rt_mutex_lock_interruptible(&peer->mutex);
}

static void peer_unlock(struct ll_state *peer, struct ll_thread *me)
{
	rt_mutex_unlock(&peer->mutex);
}

LL_KIND(LL_KERNEL_RTMUTEX,
	.init		= peer_init,
	.lock		= peer_lock,
	.unlock		= peer_unlock);
