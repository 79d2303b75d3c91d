/* SPDX-License-Identifier: GPL-2.0 */
/*
 * In a round, worker processes do an exercise on one object while the director
 * torments them. Any file in this folder can add an EXERCISE() or a TORMENT().
 */
#ifndef TORTURE_H
#define TORTURE_H

#include "support/actor.h"
#include "support/kinds.h"
#include "support/machine.h"
#include "support/random.h"
#include "support/roster.h"

#define MAX_WORKERS	4

/* Where a worker stands with the lock or permit, by its own account. */
enum claim { NO_CLAIM, IN_BETWEEN, SHARED, ALONE };

/* For whichever worker next reaches linger(). STAY lasts until the next death. */
enum order { NO_ORDER, OBEYING, STAY, FORK, EXIT_THREAD, EXEC, DIE };

struct worker {
	unsigned int index;
	pid_t pid;
	atomic_int tid;
	atomic_uint claim;		/* enum claim */
	atomic_bool doomed;		/* may be dead, so its claim says nothing */
	atomic_uint rests;		/* the last pause that it has reached */
	atomic_ullong wish;		/* the exercise's note of what it waits for */
};

/* Shared by the director and the workers. */
struct round {
	const struct locklab_kind *kind;
	const struct exercise *exercise;
	int handle;
	unsigned int count;
	struct worker workers[MAX_WORKERS];
	atomic_uint order;		/* enum order */
	atomic_uint pause;		/* its number, or 0 while they should work */
	atomic_uint deaths;
	atomic_bool ending;
	uint64_t books[32];		/* the exercise's own; starts as zeros */
};

extern struct round *this_round;

#define for_each_worker(each)						\
	for (struct worker *each = this_round->workers;			\
	     each < this_round->workers + this_round->count; each++)

struct exercise {
	const char *name;
	bool (*suits)(const struct locklab_kind *kind);
	/* A few calls, with a linger() where a death would hurt most. */
	void (*step)(struct worker *me);
	/* With every worker at rest: do the books balance? */
	void (*audit)(void);

	/* Optional: change what is about to be created. */
	void (*prepare)(struct locklab_create *request);
	/* Optional: is it right that this worker still waits, when the others rest? */
	bool (*may_wait)(const struct worker *worker);
	/* Optional: make up for a dead worker, before its claim is wiped. */
	void (*mourn)(const struct worker *worker);
};

struct torment {
	const char *name;
	void (*inflict)(void);
	bool lethal;			/* kept back until after the first audit */
	unsigned int rarity;		/* if set: in only one round of so many */
};

DECLARE_ROSTER(exercise);
DECLARE_ROSTER(torment);

#define EXERCISE(id, ...)	ENROL(exercise, id, __VA_ARGS__)
#define TORMENT(id, ...)	ENROL(torment, id, __VA_ARGS__)

/* Over all rounds. */
struct toll {
	atomic_uint rounds, holders, waiters, others;
};

extern struct toll *toll;

/* round.c */
void play_round(const struct locklab_kind *kind, const struct exercise *exercise);
bool is_waiting(const struct worker *worker);

/* crowd.c */
void play_crowd(const struct locklab_kind *kind, unsigned int threads);

/* worker.c: for the director */
void hire(struct worker *worker);
void replace(struct worker *worker, int status);

/* worker.c: for exercises */
int attempt(struct op *op);
struct op on_random_terms(const struct worker *me, struct op op);
bool gave_up(int result);
void linger(struct worker *me);

/* holding.c */
bool take(struct worker *me, struct op op);
void give(struct worker *me, struct op op);
void claim(struct worker *me, enum claim how, int result);
void disclaim(struct worker *me);
void audit_idle(void);

#endif /* TORTURE_H */
