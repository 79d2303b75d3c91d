// SPDX-License-Identifier: LGPL-2.1
/* pthread_spinlock_t, on the kind "spin". The whole object is the binding's word. */
#include <errno.h>

#include "glibc.h"
#include "order.h"
#include "process.h"
#include "report.h"
#include "waiting.h"

#define HELD		0x1u
#define STALLED		0x2u		/* someone sleeps on the word */

_Static_assert((HELD | STALLED) == WORD_OWN_BITS, "the other bits are the binding's");

/* glibc's are 1 or less. */
static bool is_ours(const pthread_spinlock_t *lock)
{
	static atomic_bool told;

	if (!on_locklab())
		return false;
	if (*lock >= (int)WORD_OURS)
		return true;
	tell_once(&told, "spin locks that were not set up under 'locklab exec'");
	return false;
}

static struct subject subject_of(pthread_spinlock_t *lock, const void *caller)
{
	return (struct subject){ SPINLOCK, "spin", (void *)lock, (void *)lock, NULL, caller, 0 };
}

static int attempt(const struct subject *subject, struct binding *binding,
		   const struct patience *patience)
{
	int result = take(binding, 0, patience);
	uint32_t seen;

	if (result == -EBUSY || result == -EAGAIN)
		return result;
	seen = atomic_fetch_or(subject->word, HELD);
	if (!(seen & HELD)) {
		order_acquired(subject->object, binding, false);
		return 0;
	}

	if (result != -EDEADLK)
		give_back(binding);
	if (!atomic_compare_exchange_strong(subject->word, &seen, seen | STALLED))
		return -EAGAIN;
	return stall(binding, subject->word, seen | STALLED, result == -EDEADLK ? this_thread() : 0,
		     patience);
}

static int acquire(pthread_spinlock_t *lock, const struct patience *patience, const void *caller)
{
	const struct subject subject = subject_of(lock, caller);
	int result;

	do {
		struct binding *binding = pin(&subject);

		order_wanted(binding, false, patience, caller);
		result = attempt(&subject, binding, patience);
		unpin(binding);
	} while (result == -EAGAIN);
	return result;
}

EXPORT int pthread_spin_lock(pthread_spinlock_t *lock)
{
	return is_ours(lock) ? -acquire(lock, FOR_EVER, CALLER) : glibc()->pthread_spin_lock(lock);
}

EXPORT int pthread_spin_trylock(pthread_spinlock_t *lock)
{
	if (!is_ours(lock))
		return glibc()->pthread_spin_trylock(lock);
	return -acquire(lock, NOT_AT_ALL, CALLER);
}

EXPORT int pthread_spin_unlock(pthread_spinlock_t *lock)
{
	const struct subject subject = subject_of(lock, CALLER);
	struct binding *binding;
	uint32_t seen;

	if (!is_ours(lock))
		return glibc()->pthread_spin_unlock(lock);
	order_released(subject.object);
	binding = pin_existing(&subject);
	seen = atomic_fetch_and(subject.word, ~(HELD | STALLED));
	if (seen & STALLED)
		futex_wake(subject.word);
	if (!binding)
		return 0;
	if (!give_back(binding) && seen & HELD)
		discard(binding);
	unpin(binding);
	return 0;
}

EXPORT int pthread_spin_init(pthread_spinlock_t *lock, int shared)
{
	const struct subject subject = subject_of(lock, CALLER);

	if (!on_locklab())
		return glibc()->pthread_spin_init(lock, shared);
	anchor_init(&subject, shared == PTHREAD_PROCESS_SHARED);
	return 0;
}

/* Under glibc a destroyed spin lock goes on working, so leave it one that does. */
EXPORT int pthread_spin_destroy(pthread_spinlock_t *lock)
{
	const struct subject subject = subject_of(lock, CALLER);

	if (is_ours(lock)) {
		anchor_destroy(&subject);
		anchor_init(&subject, false);
	}
	return 0;
}
