/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The modelled machine: its states, and the steps between them.
 *
 * A step is one thing that other threads can see, such as a load, a store or
 * going to sleep. What the thread then does unseen is part of the same step.
 */
#ifndef CHECK_MACHINE_H
#define CHECK_MACHINE_H

#include "buffer.h"
#include "history.h"
#include "local.h"

#define SPIN_BUDGET	2	/* times that ll_may_spin() may say yes in one wait */
#define MAX_CALLS	4
#define MAX_MOVES	(MAX_THREADS * (2 * MAX_CALLS + 1 + MAX_ROOM))
#define NOTES_SIZE	16

/* The order of LOCKLAB_CLAIM_*. SAFETY is exclusion, or its like in another family. */
enum property { SAFETY, DEADLOCK_FREE, STARVATION_FREE, FIFO, PROPERTIES };

/* It is broken as a property is, but counts as an error in the code. */
#define DATA_RACE	PROPERTIES

enum sleep { AWAKE, ANNOUNCED, ASLEEP, WOKEN };

struct thread {
	u32 local;
	u32 buffer;
	u8 call : 4;		/* which of the scenario's it is in */
	u8 passes : 4;		/* begun, if machine.last_pass is set and memory has not settled */
	u8 sleep : 2;
	u8 told_to_quit : 1;	/* its wait steps return false */
	u8 place : 5;		/* how many sleep before it on its futex word */
	u8 spins;
	u8 pinned;		/* with few CPUs: it may not be preempted */
};

/* Compared as bytes, up to the last thread in use. */
struct state {
	u32 image;		/* the latest values */
	u32 history;		/* SETTLED, unless memory is weak */
	u8 notes[NOTES_SIZE];	/* the scenario's, of which the algorithm knows nothing */
	struct thread threads[MAX_THREADS];
};

enum choice {
	GO,
	GIVE_UP,		/* the wait step in this step returns false */
	NO_BUDGET,		/* ll_may_spin() returns false */
	OVERDUE,		/* ll_overdue() returns true */
	FLUSH,			/* FLUSH + n: the nth oldest buffered store reaches memory */
};

struct move {
	u8 thread;
	u8 call;		/* if the thread is idle */
	u8 choice;
	u8 older;		/* weak: how far back its load reads, or that its store is lost */
};

enum { JOINS_LINE = 1, LEAVES_LINE = 2, ENTERS = 4 };

struct outcome {
	bool began;		/* it started a call */
	bool waited;		/* it took a wait step, or a rightful ll_relax() */
	bool asked;		/* it called ll_overdue(), so the move has an OVERDUE twin */
	u8 broken;		/* a bit for each property */
	u8 overtaken;		/* the waiters that it entered ahead of */
	u8 line;		/* with machine.no_line: what it did there, and if it began, */
	u8 rivals;		/* the threads that it may not overtake */
	bool cramped;		/* a buffer or a history was full, which ruled something out */
	u8 choices;		/* if more than one: the values of @older that it could have had */
	u32 needless;		/* those of them that lead nowhere that an older one does not */
	const struct op *fault;
};

/* One line of a trace: a part of a step. */
struct record {
	enum { DID, BUFFERED, FORWARDED, FLUSHED, CALLED, STALE, LOST } how;
	struct op op;
	u64 found;		/* the value that was there, or the answer */
	u64 left;		/* the value that is there now */
	enum sleep sleep;	/* of the thread that it concerns, beforehand */
	struct rival {		/* the store that it missed, or was lost behind */
		unsigned int thread;
		uintptr_t site;
		u64 value;
	} rival;
};

struct machine {
	const struct scenario *scenario;
	unsigned int threads;
	bool give_up;		/* are they among the moves? */
	bool tries;
	bool overdue;		/* does a search try a yes from ll_overdue()? */
	bool may_stay;		/* a waiter that is told to give up need not */
	unsigned int room;	/* in a store buffer */
	unsigned int last_pass;	/* optional: after it weak memory may forget about a thread */
	bool no_line;		/* the judge keeps no notes on who is ahead of whom */
	bool wrap;		/* tickets start just short of the wrap, and not at 0 */
	bool counts;		/* a critical section adds one to a shared count */
	unsigned int permits;	/* a semaphore's at the start, or 0 for the usual */
	unsigned int cpus;	/* 0 for one a thread */
	bool prioritized;
	unsigned int priorities[MAX_THREADS];
	struct ll_config config;
	struct state start;
	void (*watcher)(const struct record *record);	/* optional */
	char *sentences[PROPERTIES + 1];	/* with a watcher: what broke each first */
	void (*listener)(const struct op *op);	/* optional: hears each request, at less cost */
	void (*editor)(struct op *op);	/* optional: may change an access's order */
};

extern struct machine machine;

#define for_each_thread(t)	for (unsigned int t = 0; t < machine.threads; t++)

/* Runs init(), and returns its fault or NULL. Earlier states become invalid. */
const struct op *machine_setup(const struct scenario *scenario, unsigned int threads);

/* Would init() do otherwise with another first ticket? It needs machine_setup() before and after. */
bool machine_uses_first_ticket(void);

size_t state_size(void);

/* The moves that may be possible, each GIVE_UP straight after its GO. No OVERDUE is listed. */
unsigned int machine_moves(const struct state *state, struct move moves[MAX_MOVES]);

/* False, with *state unchanged and nothing for the watcher, if it is not possible. */
bool machine_step(struct state *state, struct move move, struct outcome *outcome);

/* Every store reaches every thread, and from now on does so at once. */
static inline void settle_memory(struct state *state)
{
	state->history = SETTLED;
	for_each_thread(t)
		state->threads[t].passes = 0;
}

/* Is it a kind whose waiters can neither give up nor try? */
bool cannot_leave(void);

static inline bool is_idle(const struct state *state, unsigned int t)
{
	return local_is_idle(state->threads[t].local);
}

static inline bool is_asleep(const struct state *state, unsigned int t)
{
	return state->threads[t].sleep == ASLEEP;
}

static inline bool has_retired(const struct state *state, unsigned int t)
{
	return machine.last_pass && state->threads[t].passes == machine.last_pass && is_idle(state, t);
}

bool can_start(const struct state *state, unsigned int t, unsigned int call);
bool wants_guard(const struct state *state, unsigned int t);
bool waits_for_guard(const struct state *state, unsigned int t);

/* Is every CPU taken, by threads that outrank @t or may not be preempted? */
bool lacks_cpu(const struct state *state, unsigned int t);

/*
 * Is another thread in its critical section, and all else at rest? No step is
 * then bound to come, so it is no time for ll_relax().
 */
bool only_holder_can_move(const struct state *state, unsigned int t);

/* For a scenario: this step breaks @property. */
__attribute__((format(printf, 2, 3))) void violation(int property, const char *fmt, ...);

void forget_sentences(void);

/* For a scenario: in this step a thread enters ahead of these @waiters. */
void overtakes(unsigned int waiters);

/* For a scenario: adds to the outcome's line and rivals. */
void note_line(unsigned int what, unsigned int rivals);

#endif /* CHECK_MACHINE_H */
