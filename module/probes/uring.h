/* SPDX-License-Identifier: GPL-2.0 */
/* uring_cmd got a header of its own in 6.8. */
#if __has_include("linux/io_uring/cmd.h")
#include <linux/io_uring/cmd.h>
#else
#include <linux/io_uring.h>
#include <linux/io_uring_types.h>
#endif
