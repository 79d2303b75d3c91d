/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel has no <limits.h>, and an algorithm file may include it by habit. */
#include <linux/limits.h>

#define CHAR_BIT	8
