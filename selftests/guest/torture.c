// SPDX-License-Identifier: GPL-2.0
/*
 * Every kind, used by processes to which the worst keeps happening. The seed
 * fixes every choice, but not the interleaving. See torture/torture.h.
 *
 * usage: torture [--rounds N] [--crowd THREADS] [--seed S] [HARNESS_OPTION]...
 */
#include "support/harness.h"
#include "torture/torture.h"

struct toll *toll;

static uint64_t rounds, crowd;

TEST_KINDS(any_kind, survives_torture)
{
	const struct exercise *suited[roster_size(exercise)];
	unsigned int count = 0;

	for (int i = 0; i < roster_size(exercise); i++)
		if (roster_entry(exercise, i)->suits(kind))
			suited[count++] = roster_entry(exercise, i);
	ASSERT_LT(0, count);

	use_stream(kind->name, 0);
	/* Above any worker, so that the torments keep coming. */
	must(set_realtime(0, 2));
	for (uint64_t round = 0; round < rounds; round++)
		for (int i = 0; i < count; i++)
			play_round(kind, suited[i]);
}

TEST_KINDS(any_kind, survives_a_crowd)
{
	play_crowd(kind, crowd);
}

static void print_toll(void)
{
	fflush(stdout);
	note("%u rounds; killed %u holders, %u waiters and %u others", toll->rounds,
	     toll->holders, toll->waiters, toll->others);
}

int main(int argc, char **argv)
{
	choose_seed(&argc, argv);
	rounds = take_long_option(&argc, argv, "--rounds", 1);
	crowd = take_long_option(&argc, argv, "--crowd", 20);
	toll = shared_memory(sizeof(*toll));
	atexit(print_toll);
	catch_signals();
	return test_harness_run(argc, argv);
}
