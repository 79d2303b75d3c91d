/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOCKLAB_PARK_H
#define LOCKLAB_PARK_H

#include "wait.h"

bool ll_is_asleep(struct ll_member *member);

#endif /* LOCKLAB_PARK_H */
