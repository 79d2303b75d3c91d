// SPDX-License-Identifier: GPL-2.0
/* The kernel's spin lock. The raw one, because spinlock_t sleeps on PREEMPT_RT. */
#include <linux/spinlock.h>

#include "peer.h"

struct ll_state {
	raw_spinlock_t lock;
};

/* Two call sites make two lockdep classes: only one is taken in interrupts. */
static void spinlock_init(struct ll_state *peer, const struct ll_config *config)
{
	if (config->context == LOCKLAB_CONTEXT_IRQ)
		raw_spin_lock_init(&peer->lock);
	else
		raw_spin_lock_init(&peer->lock);
}

/* Sparse cannot follow a lock through a pointer to a function, so this hides from it. */
static bool spinlock_try(struct ll_state *peer)
{
	return _raw_spin_trylock(&peer->lock);
}

static bool spinlock_lock(struct ll_state *peer, struct ll_thread *me)
{
	if (!ll_peer_tried(me, spinlock_try(peer))) {
		raw_spin_lock(&peer->lock);
		__release(&peer->lock);
	}
	return true;
}

static void spinlock_unlock(struct ll_state *peer, struct ll_thread *me)
{
	__acquire(&peer->lock);
	raw_spin_unlock(&peer->lock);
}

LL_KIND(LL_KERNEL_SPINLOCK,
	.init		= spinlock_init,
	.lock		= spinlock_lock,
	.unlock		= spinlock_unlock);
