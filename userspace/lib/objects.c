// SPDX-License-Identifier: LGPL-2.1
/* Making, finding and ending objects. */
#include <errno.h>
#include <string.h>

#include "device.h"

/* Fill a string field. Text that does not fit is refused, never cut. */
static bool set_text(char *field, size_t size, const char *text, int too_long)
{
	if (text && strlen(text) >= size) {
		errno = too_long;
		return false;
	}
	strncpy(field, text ?: "", size - 1);
	field[size - 1] = '\0';
	return true;
}

int locklab_create_sized(const char *kind, const char *name, const void *options, size_t size)
{
	/* The program's struct may be shorter than ours, or longer. */
	union {
		char bytes[4 * sizeof(struct locklab_create)];
		struct locklab_create args;
	} copy = {};

	if (size > sizeof(copy)) {
		errno = E2BIG;
		return -1;
	}
	if (options)
		memcpy(&copy, options, size);
	if (!set_text(copy.args.kind, sizeof(copy.args.kind), kind, ENODEV) ||
	    !set_text(copy.args.name, sizeof(copy.args.name), name, ENAMETOOLONG))
		return -1;
	return locklab_call_sized(LOCKLAB_IOC_CREATE, &copy,
				  size > sizeof(copy.args) ? size : sizeof(copy.args));
}

int locklab_create(const char *kind, const char *name)
{
	return locklab_create_with(kind, name, NULL);
}

int locklab_create_semaphore(const char *kind, const char *name, unsigned int permits)
{
	return locklab_create_with(kind, name, &(struct locklab_create){ .value = permits });
}

int locklab_close(int handle)
{
	return locklab_call(LOCKLAB_IOC_CLOSE, &(struct locklab_handle){ .handle = handle });
}

static int call_by_name(unsigned long request, const char *name, uint32_t flags)
{
	struct locklab_name args = { .flags = flags };

	if (!set_text(args.name, sizeof(args.name), name, ENAMETOOLONG))
		return -1;
	return locklab_call(request, &args);
}

int locklab_open(const char *name)
{
	return call_by_name(LOCKLAB_IOC_OPEN, name, 0);
}

int locklab_remove(const char *name)
{
	return call_by_name(LOCKLAB_IOC_REMOVE, name, 0);
}

int locklab_unlink(const char *name)
{
	return call_by_name(LOCKLAB_IOC_REMOVE, name, LOCKLAB_REMOVE_NAME_ONLY);
}
