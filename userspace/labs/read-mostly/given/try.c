// SPDX-License-Identifier: GPL-2.0
/* The lab's checks. Route 2 is in the middle, so a search for 1 or for 3 passes over it. */
#include "trials.h"

#define REMOVE_ALL	"remove(1); remove(2); remove(3); remove(4)"

static const struct scene table = {
	REMOVE_ALL "; add(1, 10, 1100); add(2, 20, 1200); add(3, 30, 1300)",
	"lookup(1); lookup(2); lookup(3); lookup(4)",
};

/* A route that was added twice is still there when it has been removed once. */
static const struct scene short_table = {
	"remove(1); remove(2); remove(3); add(1, 10, 1100); add(2, 20, 1200)",
	"lookup(1); lookup(2); lookup(3); remove(3); lookup(3)",
};

static void reads_beside(const char *lookup, const char *writer)
{
	never_waits(&table, lookup, writer);
	interleave(&table, lookup, writer);
}

/* A grace period does not wait for a reader that begins after it. */
static void arrives_during(const char *writer)
{
	static const struct scene one_route = { "remove(2); add(2, 20, 1200)", "lookup(2)" };

	make_all(REMOVE_ALL, NULL);
	interleave_twice(&one_route, writer, "lookup(2)");
}

static void only_reads(const char *lookup)
{
	struct rig_call call = make(lookup);

	require(!call.locks, "%s takes a lock.", lookup);
	require(!call.stores, "%s stores to memory that other CPUs use.", lookup);
}

static void check_readers(void)
{
	expect("add(1, 10, 1100)", "0");
	expect("add(2, 20, 1200)", "0");
	expect("add(2, 21, 1201)", "-EEXIST");
	expect("lookup(1)", "10 1100");
	expect("lookup(2)", "20 1200");
	expect("lookup(3)", "-ENOENT");
	expect("add(4, 0, 1400)", "0");
	expect("lookup(4)", "0 1400");

	only_reads("lookup(2)");
	only_reads("lookup(3)");
	reads_beside("lookup(4)", "add(4, 40, 1400)");
}

static void check_remove(void)
{
	make_all(table.set_up, NULL);
	expect("remove(2)", "0");
	expect("remove(2)", "-ENOENT");
	expect("lookup(2)", "-ENOENT");
	expect("lookup(3)", "30 1300");

	reads_beside("lookup(2)", "remove(2)");
	interleave(&table, "lookup(1)", "remove(2)");
	interleave(&table, "lookup(3)", "remove(2)");
	never_waits(&table, "lookup(1); lookup(3)", "remove(2)");
	arrives_during("remove(2)");
}

static void check_change(void)
{
	make_all(table.set_up, NULL);
	expect("change(2, 21, 1201)", "0");
	expect("change(4, 41, 1401)", "-ENOENT");
	expect("lookup(2)", "21 1201");
	expect("lookup(4)", "-ENOENT");

	reads_beside("lookup(2)", "change(2, 22, 1202)");
	interleave(&table, "lookup(1)", "change(2, 22, 1202)");
	interleave(&table, "lookup(3)", "change(2, 22, 1202)");
	never_waits(&table, "lookup(1); lookup(3)", "change(2, 22, 1202)");
	interleave(&table, "lookup(2)", "change(2, 22, 1202); change(2, 23, 1203)");
	arrives_during("change(2, 22, 1202)");
}

static void check_writers(void)
{
	interleave(&short_table, "add(3, 30, 1300)", "add(3, 31, 1301)");
	interleave_both(&short_table, "add(3, 30, 1300)", "remove(2)");
	interleave_both(&short_table, "add(3, 30, 1300)", "change(2, 21, 1201)");
	interleave(&short_table, "remove(1)", "remove(2); remove(1)");
	interleave_both(&short_table, "change(2, 21, 1201)", "remove(2)");
	interleave(&short_table, "change(2, 21, 1201)", "change(1, 12, 1102); change(2, 22, 1202)");
}

static void check_memory(void)
{
	leaves_at_most(0, "add(1, 10, 1100); add(1, 11, 1101); remove(1); remove(1)");
	leaves_at_most(0, "add(1, 10, 1100); change(1, 11, 1101); change(2, 20, 1200); remove(1)");
	try_without_memory(&table, "add(4, 40, 1400)");
	try_without_memory(&table, "change(2, 21, 1201)");
	ends_cleanly("add(5, 50, 1500); add(6, 60, 1600); change(5, 51, 1501); remove(6)", "routes_exit()");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		{ "readers", check_readers },
		{ "remove", check_remove },
		{ "change", check_change },
		{ "writers", check_writers },
		{ "memory", check_memory },
		{},
	};

	return try_main(argc, argv, tests, &table);
}
