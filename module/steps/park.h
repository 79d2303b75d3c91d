/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOCKLAB_PARK_H
#define LOCKLAB_PARK_H

#include "wait.h"

void ll_sleep_until(struct ll_member *member, bool (*done)(const void *what), const void *what);
bool ll_is_asleep(struct ll_member *member);

#endif /* LOCKLAB_PARK_H */
