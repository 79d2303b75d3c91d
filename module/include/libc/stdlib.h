/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel has no <stdlib.h>, and an algorithm file may include it by habit. */
#include <linux/kernel.h>
