// SPDX-License-Identifier: GPL-2.0
#include "uring.h"

static __maybe_unused struct io_uring_cmd *probe(struct io_tw_req work)
{
	return io_uring_cmd_from_tw(work);
}
