/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel has no <stdbool.h>, and an algorithm file may include it by habit. */
#include <linux/types.h>
