// SPDX-License-Identifier: GPL-2.0
/* What a thread does to its own member. object/roster.c hands the members out. */
#include <linux/slab.h>

#include "member.h"

/*
 * Most locks are never waited for, so the histogram of waits is made only now.
 * Can sleep. If it fails, waits are still counted, but not timed.
 */
int ll_member_expect_waits(struct ll_member *member)
{
	u64 *buckets;

	if (member->meter.level != LOCKLAB_LEVEL_FULL || member->meter.wait_buckets)
		return 0;
	buckets = kzalloc(LL_BUCKETS_SIZE, GFP_KERNEL_ACCOUNT);
	/* Pairs with the acquire in ll_stats_add(). */
	smp_store_release(&member->meter.wait_buckets, buckets);
	return buckets ? 0 : -ENOMEM;
}

void ll_member_zero(struct ll_member *member)
{
	unsigned int epoch = READ_ONCE(member->object->epoch);

	memset(&member->meter.tally, 0, sizeof(member->meter.tally));
	if (member->meter.hold_buckets)
		memset(member->meter.hold_buckets, 0, LL_BUCKETS_SIZE);
	if (member->meter.wait_buckets)
		memset(member->meter.wait_buckets, 0, LL_BUCKETS_SIZE);
	WRITE_ONCE(member->inherited_acquisitions, 0);
	WRITE_ONCE(member->inherited_tries, 0);
	WRITE_ONCE(member->meter.steps, 0);
	/* Readers pass over a meter until its epoch is the object's. */
	smp_store_release(&member->epoch, epoch);
}

/* If it has a suspended wait, the restart is not coming after all. */
void ll_member_drop_suspended(struct ll_member *member)
{
	struct ll_suspended *wait = &member->suspended;

	if (wait->from_ns)
		ll_abandoned_add(&member->meter.tally.abandoned, member->meter.level,
				 wait->until_ns - wait->from_ns);
	wait->from_ns = 0;
}
