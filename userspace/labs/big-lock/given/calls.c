// SPDX-License-Identifier: GPL-2.0
/* How the rig calls the bank. */
#include "bank.h"
#include "rig-device.h"

static int start_driver(void)
{
	return bank_init();
}

static void stop_driver(void)
{
	bank_exit();
}

static long call_driver(const char *name, const s64 *argument, long *second_result)
{
	if (!strcmp(name, "open"))
		return bank_open(argument[0], argument[1]);
	if (!strcmp(name, "close"))
		return bank_close(argument[0]);
	if (!strcmp(name, "deposit"))
		return bank_deposit(argument[0], argument[1]);
	if (!strcmp(name, "transfer"))
		return bank_transfer(argument[0], argument[1], argument[2]);
	if (!strcmp(name, "count"))
		return bank_count();
	if (!strcmp(name, "total"))
		return bank_total();
	return -EOPNOTSUPP;
}
