/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOCKLAB_DEADLOCK_H
#define LOCKLAB_DEADLOCK_H

#include "core/member.h"

void ll_deadlock_enter(struct ll_member *member);
void ll_deadlock_check(struct ll_member *member);
void ll_deadlock_forget(struct ll_member *member);

#endif /* LOCKLAB_DEADLOCK_H */
