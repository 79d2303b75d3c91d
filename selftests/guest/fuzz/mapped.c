// SPDX-License-Identifier: GPL-2.0
/* Moves on a mapped lock, whose page is scribbled on meanwhile. */
#include <stdatomic.h>
#include <sys/mman.h>

#include "fuzz.h"

static _Atomic int mapped;

static int some_mapped(void)
{
	return one_in(10) ? some_handle(ANY_FAMILY) : mapped;
}

MOVE(create_mapped, 1)
{
	int handle = submit(CREATE("two-phase", .flags = LOCKLAB_CREATE_MAPPED));

	if (handle > 0)
		call(CLOSE(atomic_exchange(&mapped, handle)));
	return handle;
}

MOVE(scribble, 1)
{
	size_t size = getpagesize() << one_in(10);
	uint32_t *page = mmap(NULL, size, PROT_READ | PROT_WRITE,
			      one_in(10) ? MAP_PRIVATE : MAP_SHARED, device(),
			      LOCKLAB_PAGE_OFFSET(some_mapped() & LOCKLAB_MAX_HANDLE) + one_in(10) * size);

	if (page == MAP_FAILED)
		return -errno;
	/* The counts come back in statistics, and must not look like kernel addresses. */
	page[below(32)] = some_number(2) & INT32_MAX;
	return or_errno(munmap(page, size));
}

MOVE(futex_wait, 3)
{
	return submit(OP(FUTEX_WAIT, .futex = {
		.handle = some_mapped(), .offset = 4 * some_number(2), .value = some_number(2),
		.deadline_ns = one_in(2) ? now() + below(200 * USEC) : 0,
	}));
}

MOVE(futex_wake, 3)
{
	return submit(OP(FUTEX_WAKE, .futex = {
		.handle = some_mapped(), .offset = 4 * some_number(2), .value = some_number(3),
	}));
}
