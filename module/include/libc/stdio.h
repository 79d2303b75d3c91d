/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel has no <stdio.h>, and an algorithm file may include it by habit. */
#include <linux/printk.h>

#define printf(...)		pr_info(__VA_ARGS__)
#define puts(text)		pr_info("%s\n", text)
#define fprintf(stream, ...)	((void)#stream, pr_info(__VA_ARGS__))
