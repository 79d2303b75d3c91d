/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What weak memory remembers, beside the latest values: the older stores that
 * some thread may still read, and the accesses that a later one could race with.
 *
 * Each variable with such stores has a column, and so has each such access. A
 * view has a number for each column: the oldest store that may be read, or
 * whether the access is known to be over. Views only ever move forward.
 */
#ifndef CHECK_HISTORY_H
#define CHECK_HISTORY_H

#include "memory.h"

#define MAX_COLUMNS	200
#define MAX_VERSIONS	30	/* of one variable */
#define NOBODY		MAX_THREADS

/* The id that says that none is kept: every store has reached every thread. */
#define SETTLED		0

struct view {
	u8 at[MAX_COLUMNS];
};

struct version {
	u64 value;		/* not kept for the latest, which is in the image */
	u32 site;		/* of the store, but only in a trace */
	u8 writer;		/* NOBODY unless its writer has seen all of @view */
	u8 atomic;		/* nothing can come between it and the one before */
	u8 author;		/* only in a trace */
	u8 blank;		/* only its place is kept, so it cannot be read */
	struct view view;	/* what a thread that acquires it must see */
};

enum topic { VERSIONS, ONCE_READ, ONCE_WRITE, PLAIN_READ, PLAIN_WRITE };

struct column {
	u32 offset;
	u32 site;		/* of the access, but only in a trace */
	u8 topic;
	u8 thread;		/* that made the access */
	u8 loose : 1;		/* a plain read with no fence after it yet */
	u8 guarded : 1;
	u8 forgotten : 1;
	u8 count;		/* of @versions */
	struct version *versions[MAX_VERSIONS + 1];
};

/* Each contains the next. */
struct views {
	struct view seen;	/* what it has, or could get by a read fence */
	struct view acquired;	/* what its loads must respect */
	struct view fenced;	/* what all of its stores bring with them */
};

/* The one that is being worked on. */
extern struct history {
	unsigned int width;
	struct column columns[MAX_COLUMNS];
	struct views threads[MAX_THREADS];
	struct view everywhere;	/* what full fences have waited for */
	bool cramped;		/* something was forgotten for lack of room */
} history;

#define for_each_column(c)	for (unsigned int c = 0; c < history.width; c++)

/* Forgets all ids. Returns that of a history in which nothing has happened. */
u32 history_setup(void);

void history_open(u32 id);

/* Forgets what cannot matter to the @active threads, so that equal futures have equal ids. */
u32 history_close(unsigned int active);

/* The latest version of column @c that another store could slip in behind, or 0. */
unsigned int last_gap(unsigned int c);

/* Returns the index of the column, or -1. */
int find_column(u32 offset, enum topic topic, unsigned int thread);

/* The same, but it adds one that is missing. A variable starts with one version. */
unsigned int need_column(u32 offset, enum topic topic, unsigned int thread);

/* A new latest version, with an empty view. */
struct version *add_version(unsigned int c);

/* Sets column @c to 0 in every view. */
void clear_column(unsigned int c);

void view_join(struct view *view, const struct view *other);

#endif /* CHECK_HISTORY_H */
