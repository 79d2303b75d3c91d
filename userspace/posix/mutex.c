// SPDX-License-Identifier: LGPL-2.1
/* pthread_mutex_t, on the kind that --mutex names. */
#include <errno.h>
#include <string.h>

#include "glibc.h"
#include "mutex.h"
#include "order.h"
#include "process.h"
#include "report.h"
#include "waiting.h"

/*
 * The holder word: a tid, and above it the id of the module's object that
 * granted the lock. Under any other id the holder is off the books.
 */
#define HOLDER_TID	0x7fffffffu
#define HOLDER_STALLED	0x80000000u	/* someone sleeps on the low half */
#define HOLDER_SHIFT	32

/* glibc's static initialisers set the low bits of the type. */
#define TYPE_MASK	0x3
/* glibc has no such type, so it refuses a shared mutex of ours rather than misread it. */
#define TYPE_SHARED	0xc
#define TYPE_DESTROYED	(-1)

/* How often to look whether a robust mutex's holder, off the books, has died. */
#define VIGIL_NS	(NS_PER_SECOND / 10)

enum health { CONSISTENT, INCONSISTENT, UNRECOVERABLE };

struct mutex {
	_Atomic uint64_t holder;
	uint32_t relocks;
	enum health health;
	int type;
	bool robust;
	struct anchor anchor;
};

_Static_assert(sizeof(struct mutex) <= sizeof(pthread_mutex_t) &&
	       offsetof(struct mutex, type) == offsetof(pthread_mutex_t, __data.__kind) &&
	       __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "a mutex must overlay glibc's");

/* NULL if it is glibc's. */
static struct mutex *ours(pthread_mutex_t *posix)
{
	static atomic_bool told;
	struct mutex *mutex = (struct mutex *)posix;

	if (!on_locklab() || mutex->type == TYPE_DESTROYED)
		return NULL;
	if (!(mutex->type & ~(TYPE_MASK | TYPE_SHARED)))
		return mutex;
	tell_once(&told, "mutexes with a priority protocol, or set up outside 'locklab exec'");
	return NULL;
}

static struct subject subject_of(struct mutex *mutex, const void *caller)
{
	return (struct subject){ MUTEX, settings.mutex, mutex, &mutex->anchor.word, &mutex->anchor,
				 caller, 0 };
}

static bool is_type(const struct mutex *mutex, int type)
{
	return (mutex->type & TYPE_MASK) == type;
}

static pid_t tid_in(const struct mutex *mutex, uint64_t holder)
{
	return mutex->type & TYPE_SHARED ? (pid_t)(holder & HOLDER_TID) : heir_of(holder & HOLDER_TID);
}

static bool is_mine(const struct mutex *mutex)
{
	pid_t me = this_thread();

	return tid_in(mutex, mutex->holder) == me;
}

static bool was_granted_by(uint64_t holder, const struct binding *binding)
{
	return holder >> HOLDER_SHIFT == (uint32_t)binding->id;
}

static bool has_ended(pid_t tid)
{
	int saved = errno;
	bool ended = kill(tid, 0) && errno == ESRCH;

	errno = saved;
	return ended;
}

static void mark_free(struct mutex *mutex)
{
	order_released(mutex);
	if (atomic_exchange(&mutex->holder, 0) & HOLDER_STALLED)
		futex_wake(&mutex->holder);
}

/* @grant is what take() said. Returns 0, -EOWNERDEAD, or -EBUSY if the mutex is still held. */
static int mark_held(struct mutex *mutex, const struct binding *binding, int grant)
{
	uint64_t mine = (grant == -EUSERS ? 0 : binding->id << HOLDER_SHIFT) | this_thread();
	uint64_t seen = mutex->holder, next;
	int result;

	do {
		bool on_the_books = grant != -EUSERS && was_granted_by(seen, binding);

		next = mine | (seen & HOLDER_STALLED);
		/* A kind that lets two in is there to be seen doing it. */
		if (!seen || (on_the_books && grant != -EOWNERDEAD)) {
			result = 0;
		} else if (mutex->robust && (on_the_books || has_ended(tid_in(mutex, seen)))) {
			result = -EOWNERDEAD;
		} else {
			/* Any other mutex stays locked when its holder dies. */
			next = on_the_books ? (uint32_t)seen : seen;
			result = -EBUSY;
		}
	} while (!atomic_compare_exchange_weak(&mutex->holder, &seen, next));
	return result;
}

/* Makes the module's grant the mutex's, or gives it back. */
static int accept_grant(struct mutex *mutex, struct binding *binding, int grant)
{
	int result = mark_held(mutex, binding, grant);

	if (result != -EBUSY && mutex->health == UNRECOVERABLE) {
		mark_free(mutex);
		result = -ENOTRECOVERABLE;
	}
	if (result == -EBUSY || result == -ENOTRECOVERABLE) {
		give_back(binding);
		return result;
	}
	if (result == -EOWNERDEAD)
		mutex->health = INCONSISTENT;
	if (grant == -EUSERS)
		wake_borrowers(binding);
	mutex->relocks = 0;
	order_acquired(mutex, binding, false);
	return result;
}

static int await_unlock(struct mutex *mutex, const struct binding *binding,
			const struct patience *patience)
{
	uint64_t seen = mutex->holder;

	if (patience->try)
		return -EBUSY;
	if (!seen || !atomic_compare_exchange_strong(&mutex->holder, &seen, seen | HOLDER_STALLED))
		return -EAGAIN;
	seen |= HOLDER_STALLED;
	if (!mutex->robust || is_mine(mutex) || has_run_out(patience))
		return stall(binding, &mutex->holder, seen, tid_in(mutex, seen), patience);
	futex_wait(&mutex->holder, seen, within(deadline_of(patience), VIGIL_NS));
	return -EAGAIN;
}

static int attempt(struct mutex *mutex, struct binding *binding, const struct patience *patience)
{
	int result;

	/* A normal mutex deadlocks, until another thread unlocks it for us. */
	if (is_mine(mutex))
		return await_unlock(mutex, binding, patience);

	result = take(binding, 0, patience);
	if (result == -EDEADLK) {
		/* One just has, and the module still takes us for the holder. */
		give_back(binding);
		return -EAGAIN;
	}
	if (result && result != -EOWNERDEAD && result != -EUSERS)
		return result;
	result = accept_grant(mutex, binding, result);
	return result == -EBUSY ? await_unlock(mutex, binding, patience) : result;
}

static int acquire(struct mutex *mutex, const struct patience *patience, const void *caller)
{
	const struct subject subject = subject_of(mutex, caller);
	int result;

	do {
		struct binding *binding = pin(&subject);

		order_wanted(binding, false, patience, caller);
		result = attempt(mutex, binding, patience);
		unpin(binding);
	} while (result == -EAGAIN);
	return result;
}

static int lock(pthread_mutex_t *posix, const struct patience *patience, const void *caller)
{
	struct mutex *mutex = ours(posix);
	int result;

	if (!mutex && patience->until)
		return -glibc()->pthread_mutex_clocklock(posix, patience->clock, patience->until);
	if (!mutex)
		return patience->try ? -glibc()->pthread_mutex_trylock(posix) :
				       -glibc()->pthread_mutex_lock(posix);

	if (is_type(mutex, PTHREAD_MUTEX_RECURSIVE) && is_mine(mutex)) {
		if (mutex->relocks == UINT32_MAX)
			return -EAGAIN;
		mutex->relocks++;
		return 0;
	}
	if (is_type(mutex, PTHREAD_MUTEX_ERRORCHECK) && is_mine(mutex))
		return patience->try ? -EBUSY : -EDEADLK;
	if (is_valid(patience))
		return acquire(mutex, patience, caller);

	/* A bad time matters only to a call that would have to wait. */
	result = clock_is_valid(patience) ? acquire(mutex, NOT_AT_ALL, caller) : -EINVAL;
	return result == -EBUSY ? -EINVAL : result;
}

EXPORT int pthread_mutex_lock(pthread_mutex_t *mutex)
{
	return -lock(mutex, FOR_EVER, CALLER);
}

EXPORT int pthread_mutex_trylock(pthread_mutex_t *mutex)
{
	return -lock(mutex, NOT_AT_ALL, CALLER);
}

EXPORT int pthread_mutex_timedlock(pthread_mutex_t *mutex, const struct timespec *until)
{
	return -lock(mutex, UNTIL(CLOCK_REALTIME, until), CALLER);
}

EXPORT int pthread_mutex_clocklock(pthread_mutex_t *mutex, clockid_t clock,
				   const struct timespec *until)
{
	return -lock(mutex, UNTIL(clock, until), CALLER);
}

static int unlock(pthread_mutex_t *posix, const void *caller)
{
	struct mutex *mutex = ours(posix);
	struct binding *binding;
	struct subject subject;
	uint64_t holder;

	if (!mutex)
		return -glibc()->pthread_mutex_unlock(posix);
	if ((mutex->robust || is_type(mutex, PTHREAD_MUTEX_RECURSIVE) ||
	     is_type(mutex, PTHREAD_MUTEX_ERRORCHECK)) && !is_mine(mutex))
		return -EPERM;
	if (mutex->relocks) {
		mutex->relocks--;
		return 0;
	}
	if (mutex->health == INCONSISTENT)
		mutex->health = UNRECOVERABLE;

	/* Once it is free, the next holder may destroy it and unmap it. */
	subject = subject_of(mutex, caller);
	binding = pin_existing(&subject);
	holder = mutex->holder;
	mark_free(mutex);
	if (!binding)
		return 0;
	/* The module lets only the holder unlock, so a stranger replaces the lock. */
	if (!give_back(binding) && was_granted_by(holder, binding)) {
		discard(binding);
		wake_borrowers(binding);
	}
	unpin(binding);
	return 0;
}

EXPORT int pthread_mutex_unlock(pthread_mutex_t *posix)
{
	return -unlock(posix, CALLER);
}

struct binding *mutex_lend(pthread_mutex_t *posix, const struct binding *cond, const void *caller)
{
	struct mutex *mutex = ours(posix);
	struct binding *binding;
	struct subject subject;

	if (!mutex || !is_mine(mutex) || mutex->relocks || mutex->health != CONSISTENT)
		return NULL;
	subject = subject_of(mutex, caller);
	binding = pin(&subject);
	if (!was_granted_by(mutex->holder, binding)) {
		unpin(binding);
		return NULL;
	}
	binding->lent_to = cond->serial;
	mark_free(mutex);
	return binding;
}

int mutex_reclaim(pthread_mutex_t *posix, struct binding *binding, int grant, const void *caller)
{
	struct mutex *mutex = (struct mutex *)posix;
	int result = -EBUSY;

	order_wanted(binding, false, FOR_EVER, caller);
	if (grant == -EAGAIN)
		give_back(binding);
	else
		result = accept_grant(mutex, binding, grant);
	unpin(binding);
	return result == -EBUSY ? acquire(mutex, FOR_EVER, caller) : result;
}

static int make_consistent(pthread_mutex_t *posix)
{
	struct mutex *mutex = ours(posix);

	if (!mutex)
		return -glibc()->pthread_mutex_consistent(posix);
	if (mutex->health != INCONSISTENT)
		return -EINVAL;
	mutex->health = CONSISTENT;
	return 0;
}

EXPORT int pthread_mutex_consistent(pthread_mutex_t *posix)
{
	return -make_consistent(posix);
}

EXPORT int pthread_mutex_init(pthread_mutex_t *posix, const pthread_mutexattr_t *attributes)
{
	int type = PTHREAD_MUTEX_DEFAULT, protocol = PTHREAD_PRIO_NONE;
	int shared = PTHREAD_PROCESS_PRIVATE, robust = PTHREAD_MUTEX_STALLED;
	struct mutex *mutex = (struct mutex *)posix;
	const struct subject subject = subject_of(mutex, CALLER);

	if (attributes) {
		pthread_mutexattr_gettype(attributes, &type);
		pthread_mutexattr_getprotocol(attributes, &protocol);
		pthread_mutexattr_getpshared(attributes, &shared);
		pthread_mutexattr_getrobust(attributes, &robust);
	}
	if (!on_locklab() || protocol != PTHREAD_PRIO_NONE) {
		int error = glibc()->pthread_mutex_init(posix, attributes);

		/* Asking whose it is reports it. */
		if (!error)
			ours(posix);
		return error;
	}

	memset(posix, 0, sizeof(pthread_mutex_t));
	mutex->type = (type & TYPE_MASK) | (shared ? TYPE_SHARED : 0);
	mutex->robust = robust == PTHREAD_MUTEX_ROBUST;
	anchor_init(&subject, shared);
	return 0;
}

static int destroy(pthread_mutex_t *posix, const void *caller)
{
	struct mutex *mutex = ours(posix);
	struct subject subject;

	if (!mutex)
		return -glibc()->pthread_mutex_destroy(posix);
	if (mutex->holder && !mutex->robust)
		return -EBUSY;
	subject = subject_of(mutex, caller);
	anchor_destroy(&subject);
	mutex->type = TYPE_DESTROYED;
	return 0;
}

EXPORT int pthread_mutex_destroy(pthread_mutex_t *posix)
{
	return -destroy(posix, CALLER);
}

ALSO_NAMED(pthread_mutex_init, __pthread_mutex_init);
ALSO_NAMED(pthread_mutex_destroy, __pthread_mutex_destroy);
ALSO_NAMED(pthread_mutex_lock, __pthread_mutex_lock);
ALSO_NAMED(pthread_mutex_trylock, __pthread_mutex_trylock);
ALSO_NAMED(pthread_mutex_unlock, __pthread_mutex_unlock);
ALSO_NAMED(pthread_mutex_consistent, pthread_mutex_consistent_np);
