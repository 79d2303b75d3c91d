/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel has no <assert.h>, and an algorithm file may include it by habit. */
#include <linux/bug.h>

#define assert(condition)	((void)WARN_ON_ONCE(!(condition)))
