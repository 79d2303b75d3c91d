/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOCKLAB_FUTEX_H
#define LOCKLAB_FUTEX_H

#include "core/member.h"

int ll_futex_sleep(struct ll_member *member, const u32 *word, u32 expected);
unsigned int ll_futex_rouse(struct ll_member *member, const u32 *word, unsigned int count);

#endif /* LOCKLAB_FUTEX_H */
