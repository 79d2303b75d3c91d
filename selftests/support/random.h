/* SPDX-License-Identifier: GPL-2.0 */
/* Seeded choices, with a stream for each thread. */
#ifndef SUPPORT_RANDOM_H
#define SUPPORT_RANDOM_H

#include "check.h"

/* Take --seed from the command line, or make one up, and print it. */
void choose_seed(int *argc, char **argv);

/* Start this thread on a stream that depends only on the seed and these two. */
void use_stream(const char *name, uint64_t number);

uint64_t random_bits(void);

static inline unsigned int below(unsigned int limit)
{
	return random_bits() % limit;
}

static inline bool one_in(unsigned int odds)
{
	return !below(odds);
}

#define any_of(array)	((array)[below(ARRAY_SIZE(array))])

#endif /* SUPPORT_RANDOM_H */
