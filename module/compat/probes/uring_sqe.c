// SPDX-License-Identifier: GPL-2.0
#include "uring.h"

static __maybe_unused void probe(struct io_uring_cmd *cmd)
{
	(void)cmd->sqe;
}
