// SPDX-License-Identifier: GPL-2.0
/*
 * locklab: locks to check, step through, run and measure.
 *
 * Calls go one way: device -> call -> object -> kind -> wait step.
 * docs/design.md has the map.
 */
#include <linux/module.h>
#include <locklab/version.h>

#include "entry/debugfs.h"
#include "entry/device.h"
#include "object/kinds.h"
#include "object/registry.h"
#include "object/watchdog.h"

static int __init locklab_init(void)
{
	int err;

	err = ll_kinds_init();
	if (err)
		return err;
	err = ll_watchdog_init();
	if (err)
		goto out_kinds;
	ll_debugfs_init();
	err = ll_device_init();
	if (err)
		goto out_debugfs;
	return 0;

out_debugfs:
	ll_debugfs_exit();
	ll_watchdog_exit();
out_kinds:
	ll_kinds_exit();
	return err;
}

/* An open file pins the module, so only shared and finished objects remain. */
static void __exit locklab_exit(void)
{
	ll_device_exit();
	ll_registry_exit();
	ll_debugfs_exit();
	ll_watchdog_exit();
	ll_kinds_exit();
}

module_init(locklab_init);
module_exit(locklab_exit);

MODULE_DESCRIPTION("Locks and semaphores to contend on and measure, behind /dev/locklab");
MODULE_LICENSE("GPL");
MODULE_VERSION(LL_VERSION);
