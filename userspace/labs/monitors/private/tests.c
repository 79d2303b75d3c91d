// SPDX-License-Identifier: GPL-2.0
/* On one CPU, real-time priorities fix the order in which threads run. */
#include "ceiling.h"
#include "test.h"

static void pass_at(int priority, int ceiling, int expected)
{
	int lock = locklab_create("park", "resource"), former;

	set_priority(priority);
	former = STUDENT(ceiling_lock)(lock, ceiling);
	require(stats_of(lock).holders, "After ceiling_lock(), nobody holds the lock.");
	require(get_priority() == expected,
		"From priority %d, with a ceiling of %d, the holder runs at %d and not at %d.",
		priority, ceiling, get_priority(), expected);
	STUDENT(ceiling_unlock)(lock, former);
	require(!stats_of(lock).holders, "After ceiling_unlock(), the lock is still held.");
	require(get_priority() == priority, "The thread came at priority %d, and leaves at %d.",
		priority, get_priority());
}

static void raises(void)
{
	pass_at(LOW, HIGH, HIGH);
	pass_at(HIGH, MEDIUM, HIGH);
}

static void cures(void)
{
	require(!is_inverted(STUDENT(ceiling_lock), STUDENT(ceiling_unlock)),
		"Medium ran before High got the lock: Low held it, for a moment, at its own priority.");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		{ "ceiling-raises", raises }, { "ceiling-cures", cures }, {},
	};

	return run_test(tests, argv[1]);
}
