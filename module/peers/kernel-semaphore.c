// SPDX-License-Identifier: GPL-2.0
/* The kernel's semaphore: a count and a FIFO list, both under one spin lock. */
#include <linux/semaphore.h>

#include "peer.h"

struct ll_state {
	struct semaphore semaphore;
};

static void peer_init(struct ll_state *peer, const struct ll_config *config)
{
	sema_init(&peer->semaphore, config->value);
}

static bool peer_wait(struct ll_state *peer, struct ll_thread *me)
{
	return ll_peer_tried(me, !down_trylock(&peer->semaphore)) ||
	       !down_interruptible(&peer->semaphore);
}

static bool peer_post(struct ll_state *peer, struct ll_thread *me, u32 count)
{
	while (count--)
		up(&peer->semaphore);
	return true;
}

static s64 peer_value(struct ll_state *peer, struct ll_thread *me)
{
	/* Out of date at once, with its lock or without. */
	return data_race(peer->semaphore.count);
}

LL_KIND(LL_KERNEL_SEMAPHORE,
	.init		= peer_init,
	.wait		= peer_wait,
	.post		= peer_post,
	.value		= peer_value);
