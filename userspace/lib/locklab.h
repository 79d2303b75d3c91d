/* SPDX-License-Identifier: LGPL-2.1 */
/*
 * liblocklab: the objects of /dev/locklab, for C programs. Link with -llocklab.
 *
 * As with system calls, a call that fails returns -1 and sets errno, and
 * locklab_perror() says why in a sentence. An object is named by a handle, a
 * positive int that every thread shares and that a child inherits by fork().
 *
 * Most calls that wait have a "try" form, which fails instead, and an "until"
 * form, which fails with ETIMEDOUT at a deadline from locklab_deadline(). A
 * signal handler ends a wait with EINTR, unless it has SA_RESTART.
 */
#ifndef LOCKLAB_H
#define LOCKLAB_H

#include <stddef.h>
#include <stdint.h>

#include <linux/locklab.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A sentence with the cause of an errno, and the cure. */
const char *locklab_strerror(int error);
void locklab_perror(const char *prefix);

/* The time @ns from now, on CLOCK_MONOTONIC. The deadline 0 never comes. */
uint64_t locklab_deadline(uint64_t ns);

/* ---- Objects. Creating and opening return a handle. ---- */

/* @name labels it in the statistics, and may be NULL. */
int locklab_create(const char *kind, const char *name);
int locklab_create_semaphore(const char *kind, const char *name, unsigned int permits);
/* With any option of the ABI. @kind and @name replace those in @options. */
static inline int locklab_create_with(const char *kind, const char *name,
				      const struct locklab_create *options);
int locklab_close(int handle);

/* Objects that were created with LOCKLAB_CREATE_SHARED. */
int locklab_open(const char *name);
int locklab_remove(const char *name);	/* ends it, and wakes its waiters */
int locklab_unlink(const char *name);	/* it ends with its last handle */

/*
 * ---- Locks, reader-writer locks and monitors ----
 *
 * A try fails with EBUSY. After EOWNERDEAD the caller does hold the lock.
 */
int locklab_lock(int lock);
int locklab_trylock(int lock);
int locklab_lock_until(int lock, uint64_t deadline);
int locklab_read_lock(int rwlock);
int locklab_read_trylock(int rwlock);
int locklab_read_lock_until(int rwlock, uint64_t deadline);
int locklab_unlock(int lock);
/* After EDEADLK, names the cycle on stderr. Fails with ESRCH if it has come apart. */
int locklab_explain_deadlock(int lock);

/*
 * ---- Mapped locks ----
 *
 * Created with LOCKLAB_CREATE_MAPPED. They make a system call only to sleep or
 * to wake, and have no owner: nobody is told if a holder dies.
 */
struct locklab_mapped;

/* NULL on failure. Keep the handle open for as long as the mapping is used. */
struct locklab_mapped *locklab_map(int lock);
int locklab_unmap(struct locklab_mapped *lock);
int locklab_mapped_lock(struct locklab_mapped *lock);
int locklab_mapped_trylock(struct locklab_mapped *lock);
int locklab_mapped_lock_until(struct locklab_mapped *lock, uint64_t deadline);
int locklab_mapped_unlock(struct locklab_mapped *lock);

/* The page's spare words, for futex locks of your own. */
uint32_t *locklab_mapped_words(struct locklab_mapped *lock);
/* Fails with EAGAIN unless *word is @expected. */
int locklab_futex_wait(struct locklab_mapped *lock, const uint32_t *word, uint32_t expected,
		       uint64_t deadline);
/* Returns how many it woke. */
int locklab_futex_wake(struct locklab_mapped *lock, const uint32_t *word, unsigned int count);

/* ---- Semaphores. From here on, a try fails with EAGAIN. ---- */

int locklab_wait(int semaphore);
int locklab_trywait(int semaphore);
int locklab_wait_until(int semaphore, uint64_t deadline);
int locklab_post(int semaphore);
int locklab_post_many(int semaphore, unsigned int count);
/* A hard interrupt posts one at each tick. Returns how many it posted. */
int locklab_post_from_irq(int semaphore, unsigned int count, unsigned int rate_hz);
/* Also reads an event counter, or how many messages a mailbox holds. */
int locklab_value(int handle, int64_t *value);

/*
 * ---- Conditions ----
 *
 * These return holding the lock or monitor, after ETIMEDOUT and EINTR too.
 * They come back without it only if it cannot be taken again: it has ended
 * (EIDRM, EBADF), or waiting for it would close a cycle (EDEADLK).
 */
int locklab_cond_wait(int cond, int lock);
int locklab_cond_wait_until(int cond, int lock, uint64_t deadline);
int locklab_cond_signal(int cond);
int locklab_cond_broadcast(int cond);
int locklab_monitor_wait(int monitor, unsigned int condition);
int locklab_monitor_wait_until(int monitor, unsigned int condition, uint64_t deadline);
int locklab_monitor_signal(int monitor, unsigned int condition);

/* ---- Barriers. The last party to arrive gets 1, and the others 0. ---- */

int locklab_arrive(int barrier);
int locklab_tryarrive(int barrier);
int locklab_arrive_until(int barrier, uint64_t deadline);

/* ---- Event counters ---- */

int locklab_advance(int counter);
int locklab_await(int counter, uint64_t value);
int locklab_tryawait(int counter, uint64_t value);
int locklab_await_until(int counter, uint64_t value, uint64_t deadline);

/* ---- Mailboxes. Receiving returns the message's size. ---- */

int locklab_send(int mailbox, const void *message, size_t size);
int locklab_trysend(int mailbox, const void *message, size_t size);
int locklab_send_until(int mailbox, const void *message, size_t size, uint64_t deadline);
int locklab_receive(int mailbox, void *message, size_t room);
int locklab_tryreceive(int mailbox, void *message, size_t room);
int locklab_receive_until(int mailbox, void *message, size_t room, uint64_t deadline);

/* ---- Runs, statistics and discovery. <linux/locklab.h> has the structs. ---- */

static inline int locklab_run(int handle, struct locklab_run *run);

static inline int locklab_stats(int handle, struct locklab_stats *stats);
static inline int locklab_stats_by_id(uint64_t id, struct locklab_stats *stats);
static inline int locklab_info(struct locklab_info *info);
int locklab_reset(int handle);

/* These return how many items they wrote: fewer than @count at the end. */
static inline int locklab_kinds(unsigned int start, struct locklab_kind *kinds, unsigned int count);
static inline int locklab_list(uint64_t lowest_id, struct locklab_object *objects,
			       unsigned int count);
static inline int locklab_threads(uint64_t id, unsigned int start, struct locklab_thread *threads,
				  unsigned int count);

/* The open device that the handles belong to, for ioctls of your own. */
int locklab_fd(void);

#include "locklab-sized.h"

#ifdef __cplusplus
}
#endif

#endif /* LOCKLAB_H */
