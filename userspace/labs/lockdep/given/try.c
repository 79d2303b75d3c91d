// SPDX-License-Identifier: GPL-2.0
/* The lab's checks. Each calls only its own part of the driver, so that it meets one mistake. */
#include "trials.h"

#define TAKE_ALL	"take_sample(); take_sample(); take_sample()"

static const struct scene totals = {
	"reset(); add_gain(1); record(5)", "add_gain(0); take_total()",
};
static const struct scene chip = { "clear_chip()", "chip_offset()" };
static const struct scene one_sample = { TAKE_ALL "; interrupt(1)", TAKE_ALL };
static const struct scene empty = { TAKE_ALL, TAKE_ALL };
static const struct scene full = { TAKE_ALL "; interrupt(1); interrupt(2)", TAKE_ALL };
static const struct scene resized = { TAKE_ALL "; resize(2); interrupt(1)", TAKE_ALL };

static void check_order(void)
{
	expect("add_gain(2)", "3");
	expect("record(5)", "15");
	expect("record(1)", "18");
	expect("take_total()", "18");
	expect("record(2)", "6");
	expect("reset()", "6");
	expect("record(7)", "7");

	interleave_both(&totals, "record(1)", "reset()");
	interleave(&totals, "record(1)", "record(3)");
	interleave(&totals, "record(1)", "add_gain(5); take_total()");
	interleave(&totals, "reset()", "add_gain(5); record(1)");
	interleave(&totals, "reset()", "take_total(); add_gain(5)");
	interleave(&totals, "add_gain(5)", "record(1); add_gain(2)");
	interleave(&totals, "add_gain(5)", "reset()");
	interleave(&totals, "take_total()", "record(1); take_total()");
	interleave(&totals, "take_total()", "reset()");
}

static void check_bus(void)
{
	expect("calibrate(5)", "5");
	expect("calibrate(2)", "7");
	expect("chip_offset()", "7");
	interleave(&chip, "calibrate(1)", "calibrate(10)");
}

static void check_interrupt(void)
{
	expect("interrupt(7)", "0");
	expect("interrupt(8)", "0");
	expect("interrupt(9)", "-ENOSPC");
	expect("take_sample()", "7");
	expect("take_sample()", "8");
	expect("take_sample()", "-EAGAIN");

	interleave_both(&one_sample, "take_sample()", "interrupt(2)");
	interleave(&one_sample, "take_sample()", "take_sample()");
	interleave(&one_sample, "interrupt(2)", "interrupt(3)");
	interleave_both(&empty, "take_sample()", "interrupt(1)");
	interleave_both(&full, "take_sample()", "interrupt(3)");
}

static void check_resize(void)
{
	expect("interrupt(7)", "0");
	expect("interrupt(8)", "0");
	expect("resize(1)", "-EBUSY");
	expect("resize(2)", "0");
	expect("resize(3)", "0");
	expect("interrupt(9)", "0");
	expect("interrupt(10)", "-ENOSPC");
	expect("take_sample()", "7");

	leaves_at_most(1, "resize(4); resize(1); resize(2)");
	try_without_memory(&resized, "resize(3)");
	interleave_both(&resized, "resize(1)", "interrupt(2)");
	interleave_both(&resized, "resize(3)", "take_sample()");
	interleave(&resized, "resize(3)", "interrupt(2); interrupt(3)");
	interleave(&resized, "resize(3)", "resize(1)");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		{ "order", check_order },
		{ "bus", check_bus },
		{ "interrupt", check_interrupt },
		{ "resize", check_resize },
		{},
	};

	return try_main(argc, argv, tests, &totals);
}
