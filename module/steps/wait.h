/* SPDX-License-Identifier: GPL-2.0 */
/* The module's side of the wait steps that <locklab/algorithm.h> declares. */
#ifndef LOCKLAB_WAIT_H
#define LOCKLAB_WAIT_H

#include "guard.h"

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
void ll_breathe(struct ll_member *member);

#endif /* LOCKLAB_WAIT_H */
