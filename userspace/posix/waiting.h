/* SPDX-License-Identifier: LGPL-2.1 */
/* How long a call may wait, and the two places to do it: in the module, or on a futex. */
#ifndef LOCKLAB_POSIX_WAITING_H
#define LOCKLAB_POSIX_WAITING_H

#include <sys/types.h>
#include <time.h>

#include "binding.h"

#define NS_PER_SECOND	1000000000L

struct patience {
	bool try;
	clockid_t clock;
	const struct timespec *until;	/* NULL: for ever */
};

#define FOR_EVER		(&(const struct patience){})
#define NOT_AT_ALL		(&(const struct patience){ .try = true })
#define UNTIL(clock_, until_)	(&(const struct patience){ .clock = (clock_), .until = (until_) })

uint64_t clock_ns(clockid_t clock);

bool clock_is_valid(const struct patience *patience);
bool is_valid(const struct patience *patience);

/* On CLOCK_MONOTONIC, or 0. CLOCK_REALTIME can be set back, so ask has_run_out() after it. */
uint64_t deadline_of(const struct patience *patience);
bool has_run_out(const struct patience *patience);

/* The earlier of @deadline and @ns from now. */
uint64_t within(uint64_t deadline, uint64_t ns);

/*
 * Takes the module's lock, through any signals. Returns 0 or -EOWNERDEAD with it
 * held; or -EBUSY, -ETIMEDOUT or -EDEADLK; or -EAGAIN if the binding has gone; or
 * -EUSERS if the caller can only hold the lock off the books.
 */
int take(struct binding *binding, uint32_t flags, const struct patience *patience);

/* False if the caller did not hold it. */
bool give_back(struct binding *binding);

/*
 * Waits a while for a holder that is off the books to change @word from @seen.
 * Returns -EAGAIN to try again, or -EBUSY or -ETIMEDOUT.
 */
int stall(const struct binding *binding, void *word, uint32_t seen, pid_t holder,
	  const struct patience *patience);

/*
 * Lets pthread_cancel() interrupt the one system call that follows. Returns the
 * cancellation type to restore after it.
 */
int allow_cancellation(void);

void futex_wait(void *word, uint32_t seen, uint64_t deadline);
void futex_wake(void *word);

#endif /* LOCKLAB_POSIX_WAITING_H */
