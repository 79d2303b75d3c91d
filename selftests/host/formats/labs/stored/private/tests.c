// SPDX-License-Identifier: GPL-2.0
#include "pair.h"
#include "test.h"

static void permits(void)
{
	int64_t value = 0;

	locklab_value(STUDENT(make_pair)(), &value);
	require(value == 2, "It has %d.", (int)value);
}

int main(int argc, char **argv)
{
	static const struct test tests[] = { { "permits", permits }, {} };

	return run_test(tests, argv[1]);
}
