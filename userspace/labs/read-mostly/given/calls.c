// SPDX-License-Identifier: GPL-2.0
/* How the rig calls the routing table. */
#include "rig-device.h"
#include "routes.h"

static int start_driver(void)
{
	return 0;
}

static void stop_driver(void)
{
	routes_exit();
}

static long call_driver(const char *name, const s64 *argument, long *second_result)
{
	if (!strcmp(name, "lookup"))
		return route_lookup(argument[0], second_result);
	if (!strcmp(name, "add"))
		return route_add(argument[0], argument[1], argument[2]);
	if (!strcmp(name, "change"))
		return route_change(argument[0], argument[1], argument[2]);
	if (!strcmp(name, "remove"))
		return route_remove(argument[0]);
	return -EOPNOTSUPP;
}
