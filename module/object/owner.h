/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOCKLAB_OWNER_H
#define LOCKLAB_OWNER_H

#include "steps/wait.h"
#include "pending.h"

int ll_wait_failed(struct ll_member *member);
bool ll_acquire(struct ll_member *member, bool read);
int ll_lock(struct ll_member *member, u32 flags, u64 deadline_ns);
void ll_unlock(struct ll_member *member);
int ll_own(struct ll_member *member, enum ll_holding how);
void ll_disown(struct ll_member *member);
bool ll_reap(struct ll_object *object);

/* Ask a semaphore for a permit, on the terms that the member has. */
static inline bool ll_take_permit(struct ll_member *member)
{
	struct ll_object *object = member->object;
	bool granted;

	if (member->trying && object->kind->trywait)
		granted = object->kind->trywait(object->state, &member->thread);
	else
		granted = object->kind->wait(object->state, &member->thread);
	ll_check_guard(member);

	/* On some kinds we kept others from the permits that are left. */
	if (granted)
		ll_pending_notify(object);
	return granted;
}

#endif /* LOCKLAB_OWNER_H */
