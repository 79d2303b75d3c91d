/* SPDX-License-Identifier: LGPL-2.1 */
/*
 * From a POSIX object to the module's object that does its work.
 *
 * The module's object decides who goes next, and makes the others wait. But all
 * that POSIX lets a program see (who holds a mutex, a semaphore's value) is also
 * written in the program's own memory. So the module's object can be thrown away,
 * and the next call makes another. That one move serves a child after fork(),
 * a lock that was freed without being destroyed, an unlock by a stranger, and a
 * lost descriptor.
 *
 * A lock's new object is free although the program's memory may say "held". Such
 * a holder is off the books: whoever is granted the lock gives it back, and stalls
 * on a futex until the holder unlocks.
 */
#ifndef LOCKLAB_POSIX_BINDING_H
#define LOCKLAB_POSIX_BINDING_H

#include <stddef.h>

#include "session.h"

#define BINDINGS	16384
#define SHARED_KEYS	65536

/*
 * Every object has this word, which is all that fits in a spin lock. Above the
 * flags is the serial number of a private object's binding, or the random key
 * that names a shared one. Zero is a private object that is not yet bound.
 */
#define WORD_OWN_BITS	0x3u		/* each type's to use */
#define WORD_SHARED	0x4u
#define WORD_OURS	0x8u		/* this library initialised it */
#define WORD_SHIFT	4
#define WORD_MAX_NUMBER	(INT32_MAX >> WORD_SHIFT)

struct anchor {
	_Atomic uint32_t word;
	uint32_t salt;			/* more of a shared object's key */
	union {
		const void *origin;	/* private: the call that initialised it */
		char hint[8];		/* shared: how its name begins */
	};
};

/* One call's object. */
struct subject {
	enum posix_type type;
	const char *kind;
	void *object;
	_Atomic uint32_t *word;
	struct anchor *anchor;		/* NULL for a spin lock */
	const void *caller;
	unsigned int parties;
};

struct binding {
	_Alignas(64) _Atomic uint32_t serial;	/* 0 once it is dropped */
	_Atomic uint32_t pins;		/* calls in progress */
	_Atomic uint32_t lent_to;	/* a lock: the serial of the condition last waited on */
	atomic_bool used;		/* since the eviction hand last came by */
	bool shared;			/* others open the module's object by name */
	int handle;
	uint64_t id;
	uint64_t identity;		/* the object's address, or its key */
	const char *kind;
	char name[LOCKLAB_NAME_SIZE];
};

struct bindings {
	unsigned int live;
	unsigned int highest;		/* no slot above it was ever used */
	struct binding slots[BINDINGS];	/* by serial number */
	_Atomic uint32_t by_key[SHARED_KEYS];
};

/* For an object's init function. The module's object comes with the first use. */
void anchor_init(const struct subject *subject, bool shared);
/* For a named semaphore, which every process that opens it tries to initialise. */
void anchor_init_named(const struct subject *subject, const char *name);
void anchor_destroy(const struct subject *subject);

/* A pinned binding is not evicted, and its slot is not reused. */
struct binding *pin(const struct subject *subject);
/* NULL if the object is private, and has none. */
struct binding *pin_existing(const struct subject *subject);

static inline void unpin(struct binding *binding)
{
	binding->pins--;
}

/* Ends the module's object. Its waiters come back, and bind again. */
void discard(struct binding *binding);

/*
 * A waiter marks its mutex free just before it joins a condition's queue. A thread that
 * takes @lock's mutex without the module could signal in between, so it wakes them all.
 */
void wake_borrowers(struct binding *lock);

/* The module said EUSERS to a wait, which will therefore do without it. */
void tell_of_crowd(const struct binding *binding);

/* A call failed with the unexpected -errno @error. If this returns, pin again and retry. */
void recover(struct binding *binding, int error);

void settle_bindings(void);

#endif /* LOCKLAB_POSIX_BINDING_H */
