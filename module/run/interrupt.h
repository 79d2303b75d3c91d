/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOCKLAB_INTERRUPT_H
#define LOCKLAB_INTERRUPT_H

#include "party.h"

bool ll_interrupt_may_use(const struct ll_object *object);

struct ll_interrupt *ll_interrupt_contender(const struct ll_run *run, u32 rate_hz);
u64 ll_interrupt_destroy(struct ll_interrupt *interrupt);

void ll_interrupt_start(struct ll_interrupt *interrupt);
void ll_interrupt_stop(struct ll_interrupt *interrupt);
void ll_interrupt_follow(struct ll_interrupt *interrupt);

long ll_interrupt_post(struct ll_member *poster, u32 rate_hz, u32 count);

#endif /* LOCKLAB_INTERRUPT_H */
