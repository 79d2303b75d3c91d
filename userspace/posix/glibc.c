// SPDX-License-Identifier: LGPL-2.1
#include <dlfcn.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <string.h>

#include "glibc.h"

static void *find(const char *name)
{
#ifdef __x86_64__
	/* Before glibc 2.36, dlsym() gives the oldest of the two versions of these. */
	if (strstr(name, "_cond_") && !strstr(name, "clock"))
		return dlvsym(RTLD_NEXT, name, "GLIBC_2.3.2");
#endif
	return dlsym(RTLD_NEXT, name);
}

/* A lookup that succeeds allocates nothing, so malloc() itself may be the caller. */
const struct glibc *glibc(void)
{
	static atomic_bool found;
	static struct glibc functions;

	if (found)
		return &functions;
#define HIDDEN(name)	__atomic_store_n(&functions.name, find(#name), __ATOMIC_RELAXED)
#include "hidden.h"
	found = true;
	return &functions;
}
