/* SPDX-License-Identifier: LGPL-2.1 */
/* What a condition needs of a mutex, to give it up and take it back in one call. */
#ifndef LOCKLAB_POSIX_MUTEX_H
#define LOCKLAB_POSIX_MUTEX_H

#include <pthread.h>

#include "binding.h"

/*
 * Marks the mutex free, while the caller goes on holding the module's lock, and
 * returns that pinned. NULL, with nothing changed, if there is more to unlocking it.
 */
struct binding *mutex_lend(pthread_mutex_t *mutex, const struct binding *cond, const void *caller);

/*
 * Ends the loan, and returns the negative of what pthread_mutex_lock() would. @grant is 0 or
 * -EOWNERDEAD if the caller has the module's lock again, and -EAGAIN if unsure.
 */
int mutex_reclaim(pthread_mutex_t *mutex, struct binding *binding, int grant, const void *caller);

#endif /* LOCKLAB_POSIX_MUTEX_H */
