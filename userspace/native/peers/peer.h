/* SPDX-License-Identifier: GPL-2.0 */
/* Other people's locks, as kinds, so that they run in the same loop as ours. */
#ifndef LOCKLAB_NATIVE_PEER_H
#define LOCKLAB_NATIVE_PEER_H

#include "../native.h"

#define NATIVE_PEER(symbol, ...)					\
	static const struct ll_kind symbol = {				\
		.size = sizeof(struct ll_kind),				\
		.flags = LOCKLAB_KIND_PEER | LOCKLAB_KIND_RUN_ONLY,	\
		.state_size = sizeof(struct ll_state),			\
		__VA_ARGS__						\
	};								\
	LL_REGISTER_KIND(symbol)

/*
 * A peer takes no wait steps, so the meter learns of a wait from a try that
 * fails. With statistics off there is no try, only the peer's own fast path.
 */
#define peer_try_first(me, try) ({					\
	struct ll_meter *__meter = &native_of(me)->meter;		\
	bool __taken = __meter->level != LOCKLAB_LEVEL_OFF && (try);	\
									\
	if (!__taken && __meter->level != LOCKLAB_LEVEL_OFF)		\
		ll_meter_step(__meter);					\
	__taken;							\
})

#endif /* LOCKLAB_NATIVE_PEER_H */
