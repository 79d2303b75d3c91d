// SPDX-License-Identifier: LGPL-2.1
/*
 * pthread_barrier_t, on the kind "barrier".
 *
 * A party that leaves the module for a signal handler takes its arrival with it,
 * yet the others may need to pass before the handler returns. So we count arrivals
 * too. When the two counts disagree, ending the module's object lets everyone out.
 */
#include <errno.h>

#include "device.h"
#include "glibc.h"
#include "process.h"
#include "report.h"
#include "waiting.h"

#define BARRIER_MARK	0x6c6c6221

/* How long a complete round waits for a party that is not in the module. */
#define GRACE_NS	(NS_PER_SECOND / 4)

struct barrier {
	struct anchor anchor;
	atomic_uint_least64_t arrivals;
	atomic_uint_least16_t inside;	/* threads that may yet look at this memory */
	uint16_t parties;
	uint32_t mark;			/* beyond what glibc uses */
};

_Static_assert(sizeof(struct barrier) <= sizeof(pthread_barrier_t), "it must fit in glibc's");

/* NULL if it is glibc's. */
static struct barrier *ours(pthread_barrier_t *posix)
{
	static atomic_bool told;
	struct barrier *barrier = (struct barrier *)posix;

	if (!on_locklab())
		return NULL;
	if (barrier->mark == BARRIER_MARK)
		return barrier;
	tell_once(&told, "barriers for more than max_object_threads, or set up outside 'locklab exec'");
	return NULL;
}

static struct subject subject_of(struct barrier *barrier, const void *caller)
{
	return (struct subject){ BARRIER, "barrier", barrier, &barrier->anchor.word,
				 &barrier->anchor, caller, barrier->parties };
}

/* True once the round that ends at the arrival number @end is complete. */
static bool arrive(struct barrier *barrier, struct binding *binding, uint64_t end)
{
	struct locklab_wait request = {
		.handle = binding->handle,
		.deadline_ns = barrier->arrivals >= end ? within(0, GRACE_NS) : 0,
	};
	int result = device_call(LOCKLAB_IOC_ARRIVE, &request);
	bool complete = barrier->arrivals >= end;

	if (result < 0 && result != -EINTR && result != -ETIMEDOUT)
		recover(binding, result);
	else if (complete != (result >= 0))
		discard(binding);
	return complete;
}

EXPORT int pthread_barrier_wait(pthread_barrier_t *posix)
{
	struct barrier *barrier = ours(posix);
	struct subject subject;
	uint64_t number, end;
	bool complete;

	if (!barrier)
		return glibc()->pthread_barrier_wait(posix);

	subject = subject_of(barrier, CALLER);
	barrier->inside++;
	number = ++barrier->arrivals;
	end = (number + subject.parties - 1) / subject.parties * subject.parties;
	do {
		struct binding *binding = pin(&subject);

		complete = arrive(barrier, binding, end);
		unpin(binding);
	} while (!complete);
	barrier->inside--;
	return number == end ? PTHREAD_BARRIER_SERIAL_THREAD : 0;
}

EXPORT int pthread_barrier_init(pthread_barrier_t *posix, const pthread_barrierattr_t *attributes,
				unsigned int parties)
{
	struct barrier *barrier = (struct barrier *)posix;
	int shared = PTHREAD_PROCESS_PRIVATE;
	struct subject subject;

	if (!on_locklab() || !parties || parties > settings.max_parties) {
		barrier->mark = 0;
		return glibc()->pthread_barrier_init(posix, attributes, parties);
	}
	if (attributes)
		pthread_barrierattr_getpshared(attributes, &shared);
	*barrier = (struct barrier){ .parties = parties, .mark = BARRIER_MARK };
	subject = subject_of(barrier, CALLER);
	anchor_init(&subject, shared);
	return 0;
}

EXPORT int pthread_barrier_destroy(pthread_barrier_t *posix)
{
	struct barrier *barrier = ours(posix);
	struct subject subject;

	if (!barrier)
		return glibc()->pthread_barrier_destroy(posix);
	/* The first to leave the last round may be here before the others have woken. */
	while (barrier->inside > barrier->arrivals % barrier->parties)
		futex_wait(&barrier->mark, BARRIER_MARK, within(0, NS_PER_SECOND / 1000));
	subject = subject_of(barrier, CALLER);
	if (!barrier->inside)
		anchor_destroy(&subject);
	return barrier->inside ? EBUSY : 0;
}
