// SPDX-License-Identifier: LGPL-2.1
/* pthread_rwlock_t, on the kind "rwlock", or "rwlock-fair" if it is to prefer writers. */
#include <errno.h>
#include <string.h>

#include "glibc.h"
#include "order.h"
#include "process.h"
#include "report.h"
#include "waiting.h"

#define STATE_STALLED	0x80000000u	/* someone sleeps on this word */
#define STATE_WRITER	0x40000000u
#define STATE_READERS	0x3fffffffu

#define MAX_REREADS	16

struct rwlock {
	struct anchor anchor;
	atomic_uint_least32_t state;
	atomic_int_least32_t writer;
	/* A reader's unlock found no hold in the module, which may thus have one too many. */
	atomic_bool astray;
};

_Static_assert(offsetof(struct rwlock, astray) < offsetof(pthread_rwlock_t, __data.__shared),
	       "a reader-writer lock must overlay glibc's");

/*
 * The module knows one hold for each thread; a further read lock is listed here.
 * If there is no room, the first unlock leaves the others off the books.
 */
static __thread struct reread {
	uint64_t id;
	uint32_t count;
} rereads[MAX_REREADS];

/* NULL if it is glibc's. */
static struct rwlock *ours(pthread_rwlock_t *posix)
{
	static atomic_bool told;

	if (!on_locklab())
		return NULL;
	if (!posix->__data.__shared)
		return (struct rwlock *)posix;
	tell_once(&told, "reader-writer locks that were set up outside 'locklab exec'");
	return NULL;
}

static struct subject subject_of(struct rwlock *lock, const void *caller)
{
	unsigned int preference = ((pthread_rwlock_t *)lock)->__data.__flags;
	bool fair = preference == PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP;

	return (struct subject){ RWLOCK, fair ? "rwlock-fair" : "rwlock", lock, &lock->anchor.word,
				 &lock->anchor, caller, 0 };
}

static pid_t writer_of(const struct rwlock *lock)
{
	return lock->anchor.word & WORD_SHARED ? lock->writer : heir_of(lock->writer);
}

static struct reread *find_reread(const struct binding *binding, bool or_vacancy)
{
	struct reread *vacancy = NULL;

	for (struct reread *reread = rereads; reread < rereads + MAX_REREADS; reread++) {
		if (!reread->count)
			vacancy = reread;
		else if (reread->id == binding->id)
			return reread;
	}
	return or_vacancy ? vacancy : NULL;
}

/* Returns 0, or the state that stands in the way, marked as stalled on. */
static uint32_t mark_held(struct rwlock *lock, bool read)
{
	uint32_t seen = lock->state, next;
	bool blocked;

	do {
		blocked = seen & (read ? STATE_WRITER : STATE_WRITER | STATE_READERS);
		next = blocked ? seen | STATE_STALLED : seen + (read ? 1 : STATE_WRITER);
	} while (!atomic_compare_exchange_weak(&lock->state, &seen, next));
	return blocked ? next : 0;
}

static int attempt(struct rwlock *lock, struct binding *binding, bool read,
		   const struct patience *patience)
{
	int result = take(binding, read ? LOCKLAB_READ : 0, patience);
	bool held_before = result == -EDEADLK;
	uint32_t obstacle;

	if (result && result != -EOWNERDEAD && result != -EUSERS && !held_before)
		return result;
	if (held_before && !(lock->state & STATE_READERS)) {
		/* A stranger has unlocked it for us. */
		give_back(binding);
		return -EAGAIN;
	}

	obstacle = mark_held(lock, read);
	if (obstacle) {
		if (!held_before)
			give_back(binding);
		return stall(binding, &lock->state, obstacle,
			     held_before ? this_thread() : writer_of(lock), patience);
	}

	if (!read) {
		lock->writer = this_thread();
	} else if (held_before) {
		struct reread *reread = find_reread(binding, true);

		if (reread)
			*reread = (struct reread){ binding->id, reread->count + 1 };
	}
	order_acquired(lock, binding, read);
	return 0;
}

static int lock_in_glibc(pthread_rwlock_t *lock, bool read, const struct patience *patience)
{
	const struct glibc *c = glibc();

	if (patience->until)
		return (read ? c->pthread_rwlock_clockrdlock : c->pthread_rwlock_clockwrlock)
			(lock, patience->clock, patience->until);
	if (patience->try)
		return read ? c->pthread_rwlock_tryrdlock(lock) : c->pthread_rwlock_trywrlock(lock);
	return read ? c->pthread_rwlock_rdlock(lock) : c->pthread_rwlock_wrlock(lock);
}

static int acquire(pthread_rwlock_t *posix, bool read, const struct patience *patience,
		   const void *caller)
{
	struct rwlock *lock = ours(posix);
	struct subject subject;
	int result;
	pid_t me;

	if (!lock)
		return -lock_in_glibc(posix, read, patience);
	if (!is_valid(patience))
		return -EINVAL;
	me = this_thread();
	if (writer_of(lock) == me)
		return patience->try ? -EBUSY : -EDEADLK;
	if (read && (lock->state & STATE_READERS) > STATE_READERS / 2)
		return -EAGAIN;

	subject = subject_of(lock, caller);
	do {
		struct binding *binding = pin(&subject);

		order_wanted(binding, read, patience, caller);
		result = attempt(lock, binding, read, patience);
		unpin(binding);
	} while (result == -EAGAIN);
	return result;
}

EXPORT int pthread_rwlock_rdlock(pthread_rwlock_t *lock)
{
	return -acquire(lock, true, FOR_EVER, CALLER);
}

EXPORT int pthread_rwlock_tryrdlock(pthread_rwlock_t *lock)
{
	return -acquire(lock, true, NOT_AT_ALL, CALLER);
}

EXPORT int pthread_rwlock_timedrdlock(pthread_rwlock_t *lock, const struct timespec *until)
{
	return -acquire(lock, true, UNTIL(CLOCK_REALTIME, until), CALLER);
}

EXPORT int pthread_rwlock_clockrdlock(pthread_rwlock_t *lock, clockid_t clock,
				      const struct timespec *until)
{
	return -acquire(lock, true, UNTIL(clock, until), CALLER);
}

EXPORT int pthread_rwlock_wrlock(pthread_rwlock_t *lock)
{
	return -acquire(lock, false, FOR_EVER, CALLER);
}

EXPORT int pthread_rwlock_trywrlock(pthread_rwlock_t *lock)
{
	return -acquire(lock, false, NOT_AT_ALL, CALLER);
}

EXPORT int pthread_rwlock_timedwrlock(pthread_rwlock_t *lock, const struct timespec *until)
{
	return -acquire(lock, false, UNTIL(CLOCK_REALTIME, until), CALLER);
}

EXPORT int pthread_rwlock_clockwrlock(pthread_rwlock_t *lock, clockid_t clock,
				      const struct timespec *until)
{
	return -acquire(lock, false, UNTIL(clock, until), CALLER);
}

/* Gives up one hold. After the last one, the lock may be freed at any moment. */
static void mark_released(struct rwlock *lock, struct binding *binding)
{
	uint32_t seen = lock->state, next;
	bool astray;

	lock->writer = 0;
	do {
		next = (seen & STATE_READERS) > 1 ? seen - 1 : 0;
		astray = !next && atomic_exchange(&lock->astray, false);
		if (astray && binding)
			discard(binding);
	} while (!atomic_compare_exchange_weak(&lock->state, &seen, next));
	if (!next && seen & STATE_STALLED)
		futex_wake(&lock->state);
}

static int release(pthread_rwlock_t *posix, const void *caller)
{
	struct rwlock *lock = ours(posix);
	struct binding *binding;
	struct subject subject;
	struct reread *reread;
	bool last;

	if (!lock)
		return -glibc()->pthread_rwlock_unlock(posix);
	if (!(lock->state & (STATE_WRITER | STATE_READERS)))
		return lock->anchor.word ? -EPERM : -EINVAL;

	order_released(lock);
	subject = subject_of(lock, caller);
	binding = pin_existing(&subject);
	reread = binding ? find_reread(binding, false) : NULL;
	last = (lock->state & STATE_READERS) <= 1;

	if (reread) {
		reread->count--;
		mark_released(lock, binding);
	} else if (last) {
		/* In this order, the next holder finds the lock marked free. */
		mark_released(lock, binding);
		if (binding && !give_back(binding))
			discard(binding);
	} else {
		if (binding && !give_back(binding))
			lock->astray = true;
		mark_released(lock, binding);
	}
	if (binding)
		unpin(binding);
	return 0;
}

EXPORT int pthread_rwlock_unlock(pthread_rwlock_t *posix)
{
	return -release(posix, CALLER);
}

EXPORT int pthread_rwlock_init(pthread_rwlock_t *posix, const pthread_rwlockattr_t *attributes)
{
	int shared = PTHREAD_PROCESS_PRIVATE, preference = PTHREAD_RWLOCK_DEFAULT_NP;
	struct subject subject;

	if (!on_locklab())
		return glibc()->pthread_rwlock_init(posix, attributes);
	if (attributes) {
		pthread_rwlockattr_getpshared(attributes, &shared);
		pthread_rwlockattr_getkind_np(attributes, &preference);
	}
	memset(posix, 0, sizeof(pthread_rwlock_t));
	posix->__data.__flags = preference;
	subject = subject_of((struct rwlock *)posix, CALLER);
	anchor_init(&subject, shared);
	return 0;
}

EXPORT int pthread_rwlock_destroy(pthread_rwlock_t *posix)
{
	struct rwlock *lock = ours(posix);
	struct subject subject;

	if (!lock)
		return glibc()->pthread_rwlock_destroy(posix);
	subject = subject_of(lock, CALLER);
	anchor_destroy(&subject);
	return 0;
}

ALSO_NAMED(pthread_rwlock_init, __pthread_rwlock_init);
ALSO_NAMED(pthread_rwlock_destroy, __pthread_rwlock_destroy);
ALSO_NAMED(pthread_rwlock_rdlock, __pthread_rwlock_rdlock);
ALSO_NAMED(pthread_rwlock_tryrdlock, __pthread_rwlock_tryrdlock);
ALSO_NAMED(pthread_rwlock_wrlock, __pthread_rwlock_wrlock);
ALSO_NAMED(pthread_rwlock_trywrlock, __pthread_rwlock_trywrlock);
ALSO_NAMED(pthread_rwlock_unlock, __pthread_rwlock_unlock);
