/* SPDX-License-Identifier: GPL-2.0 */
/* The module's side of the wait steps that <locklab/algorithm.h> declares. */
#ifndef LOCKLAB_WAIT_H
#define LOCKLAB_WAIT_H

#include "core/member.h"
#include "object/pending.h"

/* A reason to give up that userspace never sees: an atomic stretch ran out. */
#define LL_OUT_OF_PATIENCE	(-ETIME)

u64 ll_kernel_deadline(u64 deadline_ns);

/* Say when the next operation gives up. @deadline_ns is on the kernel's clock. */
static inline void ll_wait_terms(struct ll_member *member, bool trying, u64 deadline_ns)
{
	member->trying = trying;
	member->deadline_ns = deadline_ns;
	member->reason = 0;
	member->rested_ns = 0;
}

/* The same, from the flags and the deadline of an ioctl. */
static inline void ll_wait_as_asked(struct ll_member *member, u32 flags, u64 deadline_ns)
{
	ll_wait_terms(member, flags & LOCKLAB_TRY,
		      deadline_ns ? ll_kernel_deadline(deadline_ns) : 0);
}

int ll_must_stop(struct ll_member *member);
bool ll_take_step(struct ll_member *member);
bool ll_gives_up(struct ll_member *member);
int ll_wait_failed(struct ll_member *member);
void ll_breathe(struct ll_member *member);
void ll_dismiss(struct ll_member *member, int reason);

/* In park.c. */
void ll_nudge(struct ll_member *member);
void ll_nudge_all(struct ll_object *object);
void ll_sleep_until(struct ll_member *member, bool (*done)(const void *what), const void *what);
bool ll_is_asleep(struct ll_member *member);
int ll_futex_sleep(struct ll_member *member, const u32 *word, u32 expected);
unsigned int ll_futex_rouse(struct ll_member *member, const u32 *word, unsigned int count);
void ll_seize_guard(struct ll_member *member);

/* Call after every operation of a kind, before anything that can sleep. */
static inline void ll_check_guard(struct ll_member *member)
{
	if (unlikely(member->guard_depth))
		ll_seize_guard(member);
}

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

#endif /* LOCKLAB_WAIT_H */
