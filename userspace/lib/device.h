/* SPDX-License-Identifier: LGPL-2.1 */
/* The process's one open /dev/locklab. Private to the library. */
#ifndef LOCKLAB_LIB_DEVICE_H
#define LOCKLAB_LIB_DEVICE_H

#include <stdbool.h>

#include "locklab.h"

/* ioctl(2) on the device, which is opened at the first call. */
int locklab_call(unsigned long request, void *argument);

/* The same, for an argument of another @size than the request says. */
int locklab_call_sized(unsigned long request, void *argument, size_t size);

bool locklab_is_open(void);

#endif /* LOCKLAB_LIB_DEVICE_H */
