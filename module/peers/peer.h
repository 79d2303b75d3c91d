/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The kernel's own locks as kinds, so that they run in the same loop as ours.
 * They are held only inside a run, where a holder always comes back.
 */
#ifndef LOCKLAB_PEER_H
#define LOCKLAB_PEER_H

#include "core/member.h"
#include "measure/peers.h"

/*
 * A peer takes no wait step of ours, so to learn that it is contended we try
 * first. With statistics off we do not, and it runs exactly as the kernel's
 * users call it. True if @try took the lock.
 */
#define ll_peer_tried(me, try) ({					\
	struct ll_meter *__meter = &ll_member_of(me)->meter;		\
	bool __counts = __meter->level != LOCKLAB_LEVEL_OFF;		\
	bool __taken = __counts && (try);				\
									\
	if (__counts && !__taken)					\
		ll_meter_step(__meter);					\
	__taken;							\
})

#endif /* LOCKLAB_PEER_H */
