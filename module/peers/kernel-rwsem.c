// SPDX-License-Identifier: GPL-2.0
/* The kernel's reader-writer semaphore. Only a fatal signal stops a writer waiting. */
#include <linux/rwsem.h>

#include "peer.h"

struct ll_state {
	struct rw_semaphore rwsem;
};

static void peer_init(struct ll_state *peer, const struct ll_config *config)
{
	init_rwsem(&peer->rwsem);
}

static bool peer_lock(struct ll_state *peer, struct ll_thread *me)
{
	return ll_peer_tried(me, down_write_trylock(&peer->rwsem)) ||
	       !down_write_killable(&peer->rwsem);
}

static void peer_unlock(struct ll_state *peer, struct ll_thread *me)
{
	up_write(&peer->rwsem);
}

static bool peer_read_lock(struct ll_state *peer, struct ll_thread *me)
{
	return ll_peer_tried(me, down_read_trylock(&peer->rwsem)) ||
	       !down_read_interruptible(&peer->rwsem);
}

static void peer_read_unlock(struct ll_state *peer, struct ll_thread *me)
{
	up_read(&peer->rwsem);
}

LL_KIND(LL_KERNEL_RWSEM,
	.init		= peer_init,
	.lock		= peer_lock,
	.unlock		= peer_unlock,
	.lock_read	= peer_read_lock,
	.unlock_read	= peer_read_unlock);
