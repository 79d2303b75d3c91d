// SPDX-License-Identifier: GPL-2.0
/* The lab's checks. Accounts 1, 9 and 17 share a bucket. */
#include "trials.h"

#define NR_BUCKETS	8

static const struct scene one_bucket = {
	"close(1); close(9); close(17); open(1, 100); open(9, 100)", "close(1); close(9); close(17)",
};
static const struct scene counted = {
	"close(1); close(2); close(3); close(4); open(1, 0); open(2, 0)", "count()",
};
static const struct scene one_account = { "close(1); close(2); open(1, 100)", "close(1); close(2)" };
static const struct scene two_accounts = {
	"close(1); close(2); open(1, 100); open(2, 100)", "close(1); close(2)",
};
static const struct scene crossed = {
	"close(1); close(2); close(9); open(1, 100); open(2, 100); open(9, 100)",
	"close(1); close(2); close(9)",
};
static const struct scene four_accounts = {
	"close(1); close(2); close(3); close(4); open(1, 100); open(2, 100); open(3, 100); open(4, 100)",
	"close(1); close(2); close(3); close(4)",
};
static const struct scene far_apart = {
	"close(0); close(7); open(0, 100); open(7, 100)", "total(); close(0); close(7)",
};
static const struct scene first_empty = { "close(0); close(7); open(7, 100)", "total()" };
static const struct scene last_empty = { "close(0); close(7); open(0, 100)", "total()" };

/* A deposit that is about to store holds whatever lock it takes. */
static void deposits_pass_each_other(unsigned int one, unsigned int other)
{
	char first[32], second[32];
	struct rig_race race;

	snprintf(first, sizeof(first), "deposit(%u, 1)", one);
	snprintf(second, sizeof(second), "deposit(%u, 1)", other);
	race = race_of(first, second);
	race.stop_at = make(first).first_store;
	ask_rig(RIG_RACE, &race);
	require(!race.calls[1].waits, "%s has to wait for %s.", second, first);
}

static void check_split(void)
{
	expect("open(1, 100)", "0");
	expect("open(1, 5)", "-EEXIST");
	expect("deposit(1, 20)", "120");
	expect("deposit(1, 0)", "120");
	expect("deposit(9, 20)", "-ENOENT");
	expect("close(1)", "120");
	expect("close(1)", "-ENOENT");
	leaves_at_most(0, "open(1, 5); open(1, 5); close(1)");
	try_without_memory(&one_bucket, "open(17, 5)");

	never_waits(&two_accounts, "deposit(1, 5)", "deposit(2, 5)");
	never_waits(&two_accounts, "deposit(1, 5)", "close(2)");
	never_waits(&one_account, "deposit(1, 5)", "open(2, 5)");

	interleave(&one_bucket, "deposit(1, 5)", "deposit(1, 20)");
	interleave(&one_bucket, "deposit(1, 5)", "close(9); close(1)");
	interleave(&one_bucket, "close(1)", "deposit(1, 5); close(9)");
	interleave(&one_bucket, "open(17, 5)", "open(17, 20); close(9)");
	interleave(&one_bucket, "open(17, 5)", "deposit(17, 20); deposit(1, 5)");
	interleave(&one_bucket, "close(9)", "open(17, 20); close(9)");

	make_all("open(0, 0); open(1, 0); open(2, 0); open(3, 0)", NULL);
	make_all("open(4, 0); open(5, 0); open(6, 0); open(7, 0)", NULL);
	for (unsigned int one = 0; one < NR_BUCKETS; one++)
		for (unsigned int other = 0; other < one; other++)
			deposits_pass_each_other(one, other);
}

static void check_count(void)
{
	expect("count()", "0");
	make_all("open(1, 0); open(2, 5); open(7, 5); open(8, 5); open(1, 5); close(3)", NULL);
	expect("count()", "4");
	make_all("close(1); close(7); close(8)", NULL);
	expect("count()", "1");

	try_without_memory(&counted, "open(3, 0)");
	interleave(&counted, "open(3, 0)", "open(4, 0)");
	interleave(&counted, "close(1)", "close(2)");
	interleave_both(&counted, "open(3, 0)", "close(1)");
	interleave_both(&counted, "count()", "close(1)");
}

/* Only from a lower bucket to a higher, which leaves the order of the locks to the next check. */
static void check_transfer(void)
{
	make_all(two_accounts.set_up, NULL);
	expect("transfer(1, 2, 30)", "0");
	expect("transfer(1, 2, 71)", "-ERANGE");
	expect("transfer(1, 3, 5)", "-ENOENT");
	expect("transfer(0, 2, 5)", "-ENOENT");
	expect("transfer(1, 3, 0)", "-ENOENT");
	expect("transfer(1, 2, 70)", "0");
	expect("close(1)", "0");
	expect("close(2)", "200");

	interleave(&two_accounts, "transfer(1, 2, 30)", "deposit(1, 5); deposit(2, 5)");
	interleave(&two_accounts, "transfer(1, 2, 30)", "close(2); close(1)");
	interleave(&two_accounts, "transfer(1, 2, 60)", "transfer(1, 2, 70)");
	interleave(&two_accounts, "deposit(1, 5)", "transfer(1, 2, 30)");
	interleave(&two_accounts, "deposit(2, 5)", "transfer(1, 2, 30)");
	interleave(&two_accounts, "close(2)", "transfer(1, 2, 30)");
	interleave(&one_account, "open(2, 5)", "transfer(1, 2, 30)");
	interleave(&one_account, "transfer(1, 2, 30)", "close(1); open(2, 5)");
}

static void check_deadlock(void)
{
	make_all(crossed.set_up, NULL);
	expect("transfer(2, 1, 30)", "0");
	expect("transfer(1, 9, 10)", "0");
	expect("transfer(9, 9, 10)", "0");
	expect("transfer(2, 1, 71)", "-ERANGE");
	expect("transfer(1, 9, 121)", "-ERANGE");
	expect("transfer(9, 9, 111)", "-ERANGE");
	expect("transfer(3, 1, 5)", "-ENOENT");
	expect("transfer(1, 17, 5)", "-ENOENT");
	expect("transfer(17, 17, 5)", "-ENOENT");
	expect("close(1)", "120");
	expect("close(9)", "110");

	interleave_both(&crossed, "transfer(1, 2, 30)", "transfer(2, 1, 5)");
	interleave(&crossed, "transfer(1, 2, 30)", "transfer(2, 9, 5)");
	interleave(&crossed, "transfer(2, 1, 30)", "deposit(2, 5); deposit(1, 5)");
	interleave(&crossed, "transfer(1, 9, 30)", "deposit(1, 5); deposit(9, 5)");
	interleave(&crossed, "transfer(9, 9, 30)", "deposit(9, 5); close(9)");
}

static void check_disjoint(void)
{
	never_waits(&four_accounts, "transfer(2, 4, 5)", "transfer(1, 3, 30)");
	never_waits(&four_accounts, "deposit(2, 5)", "transfer(1, 3, 30)");
	never_waits(&four_accounts, "transfer(4, 2, 5)", "transfer(3, 1, 30)");
}

static void check_total(void)
{
	expect("total()", "0");
	make_all("open(0, 1); open(7, 20); open(8, 300); open(3, 4000)", NULL);
	expect("total()", "4321");
	make_all("open(0, 5); deposit(1, 5); close(1); transfer(0, 7, 5); transfer(0, 1, 1)", NULL);
	expect("total()", "4321");
	make_all("close(8); close(3); deposit(7, 5)", NULL);
	expect("total()", "26");
	try_without_memory(&first_empty, "open(0, 5)");

	interleave_both(&far_apart, "total()", "transfer(0, 7, 30)");
	interleave(&far_apart, "total()", "close(0); close(7)");
	interleave(&far_apart, "total()", "deposit(7, 5); deposit(0, 20)");
	interleave(&far_apart, "total()", "total()");
	interleave(&far_apart, "transfer(0, 0, 30)", "total()");

	/* A bucket that was empty need not stay so. */
	interleave(&first_empty, "total()", "open(0, 0); transfer(7, 0, 30)");
	interleave(&last_empty, "total()", "open(7, 0); transfer(0, 7, 30)");

	/* Once another call has seen a change, the total must have it too. */
	interleave(&far_apart, "deposit(0, 5)", "deposit(0, 20); total()");
	interleave(&far_apart, "close(0)", "open(0, 20); total()");
	interleave(&first_empty, "open(0, 5)", "deposit(0, 20); total()");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		{ "split", check_split },
		{ "count", check_count },
		{ "transfer", check_transfer },
		{ "deadlock", check_deadlock },
		{ "disjoint", check_disjoint },
		{ "total", check_total },
		{},
	};
	static const struct scene open_for_business = {
		"close(1); close(2); close(3); close(4); close(9);"
		"open(1, 9999); open(2, 9999); open(3, 9999); open(4, 9999); open(9, 9999)",
		"close(1); close(2); close(3); close(4); close(9)",
	};

	return try_main(argc, argv, tests, &open_for_business);
}
