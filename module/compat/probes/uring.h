/* SPDX-License-Identifier: GPL-2.0 */
/* For the probes, which cannot use each other's answers. */
#if __has_include("linux/io_uring/cmd.h")
#include <linux/io_uring/cmd.h>
#else
#include <linux/io_uring.h>
#include <linux/io_uring_types.h>
#endif
