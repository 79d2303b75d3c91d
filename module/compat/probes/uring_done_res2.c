// SPDX-License-Identifier: GPL-2.0
#include "uring.h"

static __maybe_unused void probe(struct io_uring_cmd *cmd)
{
	io_uring_cmd_done(cmd, 0, 0, IO_URING_F_UNLOCKED);
}
