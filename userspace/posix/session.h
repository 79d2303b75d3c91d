/* SPDX-License-Identifier: LGPL-2.1 */
/*
 * The memory that "locklab exec" shares with every process that it starts.
 *
 * It holds only what the reports need: no lock's working depends on it. Any
 * process may die at any moment, so nothing in it is guarded by a lock.
 */
#ifndef LOCKLAB_POSIX_SESSION_H
#define LOCKLAB_POSIX_SESSION_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#include <linux/locklab.h>

/* Its value: mutex kind, semaphore kind, 1 to check the order, inode, path. */
#define SESSION_VARIABLE	"LOCKLAB_EXEC"

#define DEFAULT_MUTEX		"two-phase"
/* POSIX has a post wake the real-time waiter of highest priority. */
#define DEFAULT_SEMAPHORE	"semaphore-priority"

#define SESSION_SITES		4096
#define SESSION_OBJECTS		65536
#define SESSION_NOTES		4096
#define SESSION_MESSAGES	64
#define MESSAGE_SIZE		2048

enum posix_type { MUTEX, RWLOCK, SPINLOCK, SEMAPHORE, COND, BARRIER, POSIX_TYPES };

enum { SITE_FREE, SITE_CLAIMED, SITE_NAMED };

/* The sums over all objects of one type and name. Site 0 takes those that find no room. */
struct site {
	_Atomic uint32_t state;
	uint32_t type;
	char name[LOCKLAB_NAME_SIZE];
	_Atomic uint64_t objects;
	_Atomic uint64_t acquisitions;
	_Atomic uint64_t contended;
	_Atomic uint64_t wait_ns;
};

/* An object whose statistics are not yet in its site's sums. */
struct listing {
	_Atomic uint64_t id;		/* 0 if the entry is free */
	_Atomic int32_t pid;		/* 0 if processes share it */
	_Atomic uint32_t site;
};

/* What the module cannot know about a thread's wait. */
enum wait_reason {
	WAIT_UNNOTED,
	WAIT_TIMED,			/* it has a deadline */
	WAIT_JOINING,			/* in pthread_join() */
	WAIT_STALLED,			/* outside the module, or in slices */
};

struct note {
	_Atomic int32_t tid;		/* 0 if the note is free */
	_Atomic uint32_t reason;
	int32_t holder;			/* if stalled on a lock, and known */
	uint64_t id;
	uint64_t since_ns;
};

struct message {
	atomic_bool written;
	char text[MESSAGE_SIZE];
};

struct session {
	_Atomic uint32_t processes;	/* that have loaded the library */
	_Atomic uint32_t nr_messages;
	_Atomic uint32_t uncounted;	/* objects whose statistics were lost */
	atomic_bool over;		/* nobody reads the messages any more */
	struct site sites[SESSION_SITES];
	struct listing entries[SESSION_OBJECTS];
	struct note notes[SESSION_NOTES];
	struct message messages[SESSION_MESSAGES];
};

static inline const char *posix_type_name(unsigned int type)
{
	static const char *const names[POSIX_TYPES] = {
		"mutex", "rwlock", "spinlock", "semaphore", "cond", "barrier",
	};

	return names[type % POSIX_TYPES];
}

/* Whoever frees the entry adds the statistics, so they are added once. */
static inline void settle_entry(struct session *session, struct listing *entry,
				const struct locklab_stats *stats)
{
	struct site *site = &session->sites[entry->site % SESSION_SITES];
	uint64_t id = stats->object.id;

	if (!atomic_compare_exchange_strong(&entry->id, &id, 0))
		return;
	site->objects++;
	site->acquisitions += stats->acquisitions;
	site->contended += stats->contended;
	site->wait_ns += stats->wait_ns.total;
}

#endif /* LOCKLAB_POSIX_SESSION_H */
