/* SPDX-License-Identifier: GPL-2.0 */
/* The kinds that the loaded module declares, and the groups that tests run across. */
#ifndef SUPPORT_KINDS_H
#define SUPPORT_KINDS_H

#include "device.h"

/* The list ends with an empty name. */
const struct locklab_kind *all_kinds(void);

#define for_each_kind(kind) \
	for (const struct locklab_kind *kind = all_kinds(); kind->name[0]; kind++)

bool any_kind(const struct locklab_kind *kind);

/* Keeps its invariant in a run, on any number of CPUs. */
bool is_right(const struct locklab_kind *kind);

/* Not wrong on purpose, and usable outside runs. So are all the groups below. */
bool is_sound(const struct locklab_kind *kind);

bool is_lock(const struct locklab_kind *kind);
bool is_semaphore(const struct locklab_kind *kind);
bool is_rwlock(const struct locklab_kind *kind);
bool is_cond(const struct locklab_kind *kind);
bool is_monitor(const struct locklab_kind *kind);
bool is_barrier(const struct locklab_kind *kind);
bool is_event_counter(const struct locklab_kind *kind);
bool is_mailbox(const struct locklab_kind *kind);

/* A cond or a monitor. */
bool has_conditions(const struct locklab_kind *kind);

/* Taken with LOCK, and so owned by a thread. */
bool is_owned(const struct locklab_kind *kind);

/* Can admit one thread at a time: what is owned, and a semaphore of one permit. */
bool is_mutex(const struct locklab_kind *kind);

/* A semaphore that can hold more than one permit. */
bool is_counting(const struct locklab_kind *kind);

/* A request that any kind accepts: one permit, or @parties parties. */
struct op create_usual(const struct locklab_kind *kind, unsigned int parties);

int create_mutex(const struct locklab_kind *kind);
struct op acquire(const struct locklab_kind *kind, int handle);
struct op release(const struct locklab_kind *kind, int handle);

/* The error of a try that would have had to wait. */
int refusal(const struct locklab_kind *kind);

/* @wanted, or fewer if the kind has too few slots. */
unsigned int threads_for(const struct locklab_kind *kind, unsigned int wanted);

#endif /* SUPPORT_KINDS_H */
