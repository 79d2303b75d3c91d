// SPDX-License-Identifier: LGPL-2.1
/* Statistics and discovery. */
#include "device.h"

int locklab_query_sized(unsigned long request, int handle, uint64_t id, uint64_t start,
			void *items, size_t size, unsigned int count)
{
	struct locklab_query args = {
		.handle = handle, .id = id, .start = start,
		.items = (uintptr_t)items, .item_size = size, .count = count,
	};

	return locklab_call_sized(request, &args, sizeof(args));
}

int locklab_info_sized(struct locklab_info *info, size_t size)
{
	return locklab_call_sized(LOCKLAB_IOC_INFO, info, size);
}

int locklab_reset(int handle)
{
	return locklab_call(LOCKLAB_IOC_RESET, &(struct locklab_handle){ .handle = handle });
}
