// SPDX-License-Identifier: GPL-2.0
/* A few handles for each family, so that threads keep meeting on the same objects. */
#include <stdatomic.h>

#include "fuzz.h"

#define FAMILIES	(LOCKLAB_FAMILY_MAILBOX + 1)

static _Atomic int pool[FAMILIES][2];

/* The handle that makes room is closed, whoever is using it. */
void keep_handle(int handle, unsigned int family)
{
	call(CLOSE(atomic_exchange(&any_of(pool[family % FAMILIES]), handle)));
}

int some_handle(unsigned int families)
{
	unsigned int family;

	if (one_in(30))
		families = ANY_FAMILY;
	do {
		family = below(FAMILIES);
	} while (!(families & 1 << family));
	return any_of(pool[family]);
}
