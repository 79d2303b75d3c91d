/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Accounts in a hash table. Any of these functions may be called on several CPUs at
 * once, by threads, which may sleep. Each must seem to take effect in one instant;
 * only bank_count() may lag behind calls that are still under way.
 *
 * No amount is negative. An account that is not there gives -ENOENT.
 */
#ifndef BANK_H
#define BANK_H

#include <linux/errno.h>

#define NR_BUCKETS	8

static inline unsigned int bucket_of(unsigned int id)
{
	return id % NR_BUCKETS;
}

int bank_init(void);
void bank_exit(void);

long bank_open(unsigned int id, long balance);		/* 0, -EEXIST or -ENOMEM */
long bank_close(unsigned int id);			/* returns the last balance */
long bank_deposit(unsigned int id, long amount);	/* returns the new balance */

/* Returns 0, or -ERANGE if @from has too little. The two may be the same account. */
long bank_transfer(unsigned int from, unsigned int to, long amount);

long bank_count(void);		/* of the accounts */
long bank_total(void);		/* of their balances */

#endif /* BANK_H */
