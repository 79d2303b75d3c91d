/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOCKLAB_WATCHDOG_H
#define LOCKLAB_WATCHDOG_H

#include "core/object.h"

void ll_watchdog_attach(struct ll_object *object);

#endif /* LOCKLAB_WATCHDOG_H */
