// SPDX-License-Identifier: GPL-2.0
#include "uring.h"

static __maybe_unused void probe(struct io_uring_cmd *cmd)
{
	io_uring_cmd_mark_cancelable(cmd, IO_URING_F_CANCEL);
}
