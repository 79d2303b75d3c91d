// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <sys/ioctl.h>

#include "kinds.h"

const struct locklab_kind *all_kinds(void)
{
	static struct locklab_kind kinds[256];
	struct op op = QUERY(KINDS, kinds, ARRAY_SIZE(kinds) - 1);
	int fd;

	if (kinds[0].name[0])
		return kinds;

	/* Not device(): every test would inherit that file, and its objects. */
	fd = must(or_errno(open(LOCKLAB_DEVICE, O_RDWR)));
	must(or_errno(ioctl(fd, op.request, &op.query)));
	close(fd);
	return kinds;
}

bool any_kind(const struct locklab_kind *kind)
{
	return true;
}

bool is_right(const struct locklab_kind *kind)
{
	return !(kind->flags & LOCKLAB_KIND_BROKEN) && strcmp(kind->name, "irq");
}

bool is_sound(const struct locklab_kind *kind)
{
	return !(kind->flags & (LOCKLAB_KIND_BROKEN | LOCKLAB_KIND_RUN_ONLY));
}

#define FAMILY_GROUP(group, name)					\
	bool group(const struct locklab_kind *kind)			\
	{								\
		return is_sound(kind) && kind->family == LOCKLAB_FAMILY_##name;	\
	}

FAMILY_GROUP(is_lock, LOCK)
FAMILY_GROUP(is_semaphore, SEMAPHORE)
FAMILY_GROUP(is_rwlock, RWLOCK)
FAMILY_GROUP(is_cond, COND)
FAMILY_GROUP(is_monitor, MONITOR)
FAMILY_GROUP(is_barrier, BARRIER)
FAMILY_GROUP(is_event_counter, EVENT_COUNTER)
FAMILY_GROUP(is_mailbox, MAILBOX)

bool has_conditions(const struct locklab_kind *kind)
{
	return is_cond(kind) || is_monitor(kind);
}

bool is_owned(const struct locklab_kind *kind)
{
	return is_lock(kind) || is_rwlock(kind) || is_monitor(kind);
}

bool is_mutex(const struct locklab_kind *kind)
{
	return is_owned(kind) || is_semaphore(kind);
}

bool is_counting(const struct locklab_kind *kind)
{
	return is_semaphore(kind) && strcmp(kind->name, "semaphore-binary");
}

struct op create_usual(const struct locklab_kind *kind, unsigned int parties)
{
	return CREATE(kind->name, .value = kind->family == LOCKLAB_FAMILY_SEMAPHORE,
		      .parties = kind->family == LOCKLAB_FAMILY_BARRIER ? parties : 0);
}

int create_mutex(const struct locklab_kind *kind)
{
	return must(call(create_usual(kind, 0)));
}

struct op acquire(const struct locklab_kind *kind, int handle)
{
	return kind->family == LOCKLAB_FAMILY_SEMAPHORE ? WAIT(handle) : LOCK(handle);
}

struct op release(const struct locklab_kind *kind, int handle)
{
	return kind->family == LOCKLAB_FAMILY_SEMAPHORE ? POST(handle) : UNLOCK(handle);
}

int refusal(const struct locklab_kind *kind)
{
	return is_owned(kind) ? -EBUSY : -EAGAIN;
}

unsigned int threads_for(const struct locklab_kind *kind, unsigned int wanted)
{
	return kind->slots && kind->slots < wanted ? kind->slots : wanted;
}
