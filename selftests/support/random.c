// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdlib.h>
#include <time.h>

#include "option.h"
#include "random.h"

static uint64_t seed;
static __thread unsigned short state[3];

void choose_seed(int *argc, char **argv)
{
	seed = take_option(argc, argv, "--seed", (uint32_t)(time(NULL) ^ now()));
	note("--seed %" PRIu64, seed);
}

void use_stream(const char *name, uint64_t number)
{
	uint64_t mix = seed * 1000003 + number;

	while (*name)
		mix = mix * 1000003 + *name++;
	/* Fibonacci hashing: the top bits of neighbouring streams have nothing in common. */
	mix = mix * 0x9e3779b97f4a7c15 >> 16;
	memcpy(state, &mix, sizeof(state));
}

uint64_t random_bits(void)
{
	uint64_t high = jrand48(state);

	return high << 32 | (uint32_t)jrand48(state);
}
