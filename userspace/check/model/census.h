/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Who uses each variable, and how. A search saves much by trusting that what
 * no thread has done so far, none will do. Whenever one does, the census grows,
 * and the search must start again. One that ends with no growth was right.
 */
#ifndef CHECK_CENSUS_H
#define CHECK_CENSUS_H

#include "local.h"

extern struct census {
	bool trusted;		/* otherwise anybody may do anything */
	unsigned long growth;
	bool unguarded_unpark;
	bool asks_overdue;
	bool tells_apart;	/* threads differ in more than their names */
} census;

void census_setup(void);
void census_count(const struct op *op);
void census_tell_apart(void);

/* Can anything that another thread does depend on when @op happens, or the reverse? */
bool census_conflicts(const struct op *op);

/* The rest take the offset of a variable's first byte. */

/* Does one thread use an accessor on it, and another use it too? */
bool census_is_shared(u32 offset);

/* The threads that may read a stale value of it, and those whose store may be lost. */
unsigned int census_loaders(u32 offset);
unsigned int census_storers(u32 offset);

bool census_may_race(u32 offset);

#endif /* CHECK_CENSUS_H */
