/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel has no <stddef.h>, and an algorithm file may include it by habit. */
#include <linux/stddef.h>
#include <linux/types.h>
