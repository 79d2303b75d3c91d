/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The rig makes calls of a driver's functions for a program, through /dev/rig.
 *
 * A step is a load or store of memory that is not on the stack, or the taking or
 * releasing of a lock. The rig can stop one call before any step, and meanwhile
 * make others on a second CPU. So a race needs no luck.
 */
#ifndef RIG_H
#define RIG_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define RIG_CALLS	3

struct rig_call {
	char text[40];		/* such as "deposit(1, 50)", or empty */
	__s64 arguments[3];	/* the numbers in that */

	/* The rig fills in the rest. */
	__s64 result[2];
	__u32 steps;
	__u32 first_store;	/* the number of that step */
	__u32 stores;
	__u32 locks;		/* how many it took */
	__u32 waits;		/* how often the other CPU was in its way */
	__u32 refusals;		/* of memory */
};

struct rig_race {
	/* The first is made on this CPU. The others are made on the second, in order. */
	struct rig_call calls[RIG_CALLS];
	__u32 stop_at;		/* the first call's step before which they start, from 1 */
	__u32 go_on_at;		/* if not 0, their step before which the first call goes on */
	__u32 rounds;		/* or else: both CPUs repeat their calls, and nothing stops them */
	__u32 no_memory;	/* every allocation fails */
};

/* Fails with ENOTRECOVERABLE once the kernel has reported a bug. */
#define RIG_RACE	_IOWR('r', 1, struct rig_race)

/* RIG_UNFREED returns how many of the driver's allocations since RIG_FORGET are still there. */
#define RIG_FORGET	_IO('r', 2)
#define RIG_UNFREED	_IO('r', 3)

/*
 * Ends the driver, as unloading does; no race can follow. Returns 1 if RCU is still
 * free to call a function of the driver's, and otherwise 0.
 */
#define RIG_END		_IO('r', 4)

#endif /* RIG_H */
