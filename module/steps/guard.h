/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOCKLAB_GUARD_H
#define LOCKLAB_GUARD_H

#include "core/member.h"

void ll_nudge(struct ll_member *member);
void ll_nudge_all(struct ll_object *object);
void ll_dismiss_runners(struct ll_object *object, int reason);
void ll_turn_away(struct ll_object *object, int error);
void ll_object_fault(struct ll_object *object, const char *mistake);
void ll_seize_guard(struct ll_member *member);

/* Call after every operation of a kind, before anything that can sleep. */
static inline void ll_check_guard(struct ll_member *member)
{
	if (unlikely(member->guard_depth))
		ll_seize_guard(member);
}

#endif /* LOCKLAB_GUARD_H */
