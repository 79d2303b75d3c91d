// SPDX-License-Identifier: GPL-2.0
/* A table of accounts. bank.h says what each function does. */
#include <linux/atomic.h>
#include <linux/cleanup.h>
#include <linux/list.h>
#include <linux/minmax.h>
#include <linux/mutex.h>
#include <linux/slab.h>
#include <linux/spinlock.h>

#include "bank.h"

struct account {
	struct hlist_node node;
	unsigned int id;
	long balance;
};

static struct hlist_head buckets[NR_BUCKETS];

/* These take no lock. Their caller keeps others out of the buckets that they use. */

static struct account *find_account(unsigned int id)
{
	struct account *account;

	hlist_for_each_entry(account, &buckets[bucket_of(id)], node)
		if (account->id == id)
			return account;
	return NULL;
}

/* It may sleep. */
static long add_account(unsigned int id, long balance)
{
	struct account *account;

	if (find_account(id))
		return -EEXIST;
	account = kmalloc(sizeof(*account), GFP_KERNEL);
	if (!account)
		return -ENOMEM;
	account->id = id;
	account->balance = balance;
	hlist_add_head(&account->node, &buckets[bucket_of(id)]);
	return 0;
}

static long remove_account(unsigned int id)
{
	struct account *account = find_account(id);
	long balance;

	if (!account)
		return -ENOENT;
	balance = account->balance;
	hlist_del(&account->node);
	kfree(account);
	return balance;
}

static long add_money(unsigned int id, long amount)
{
	struct account *account = find_account(id);

	return account ? account->balance += amount : -ENOENT;
}

static long move_money(unsigned int from, unsigned int to, long amount)
{
	struct account *payer = find_account(from), *payee = find_account(to);

	if (!payer || !payee)
		return -ENOENT;
	if (payer->balance < amount)
		return -ERANGE;
	payer->balance -= amount;
	payee->balance += amount;
	return 0;
}

static long sum_of_bucket(unsigned int bucket)
{
	struct account *account;
	long sum = 0;

	hlist_for_each_entry(account, &buckets[bucket], node)
		sum += account->balance;
	return sum;
}

void bank_exit(void)
{
	struct account *account;
	struct hlist_node *next;

	for (unsigned int i = 0; i < NR_BUCKETS; i++)
		hlist_for_each_entry_safe(account, next, &buckets[i], node)
			kfree(account);
}

/* BEGIN SOLUTION: give each bucket a lock of its own. */
/* Whoever needs several takes them in the order of the array. */
static struct mutex locks[NR_BUCKETS];
static atomic_long_t nr_accounts;

int bank_init(void)
{
	for (unsigned int i = 0; i < NR_BUCKETS; i++)
		mutex_init(&locks[i]);
	return 0;
}

long bank_open(unsigned int id, long balance)
{
	long error;

	guard(mutex)(&locks[bucket_of(id)]);
	error = add_account(id, balance);
	if (!error)
		atomic_long_inc(&nr_accounts);
	return error;
}

long bank_close(unsigned int id)
{
	long balance;

	guard(mutex)(&locks[bucket_of(id)]);
	balance = remove_account(id);
	if (balance >= 0)
		atomic_long_dec(&nr_accounts);
	return balance;
}

long bank_deposit(unsigned int id, long amount)
{
	guard(mutex)(&locks[bucket_of(id)]);
	return add_money(id, amount);
}

long bank_transfer(unsigned int from, unsigned int to, long amount)
{
	unsigned int first = min(bucket_of(from), bucket_of(to));
	unsigned int second = max(bucket_of(from), bucket_of(to));
	long error;

	guard(mutex)(&locks[first]);
	if (second == first)
		return move_money(from, to, amount);
	mutex_lock_nested(&locks[second], SINGLE_DEPTH_NESTING);
	error = move_money(from, to, amount);
	mutex_unlock(&locks[second]);
	return error;
}

long bank_count(void)
{
	return atomic_long_read(&nr_accounts);
}

long bank_total(void)
{
	long total = 0;

	for (unsigned int i = 0; i < NR_BUCKETS; i++) {
		mutex_lock_nested(&locks[i], i);
		total += sum_of_bucket(i);
	}
	for (unsigned int i = 0; i < NR_BUCKETS; i++)
		mutex_unlock(&locks[i]);
	return total;
}
/* END SOLUTION */

/* STARTER: static DEFINE_MUTEX(big_lock); */
/* STARTER: static long nr_accounts; */

/* STARTER: int bank_init(void) */
/* STARTER: { */
	/* STARTER: return 0; */
/* STARTER: } */

/* STARTER: long bank_open(unsigned int id, long balance) */
/* STARTER: { */
	/* STARTER: long error; */

	/* STARTER: mutex_lock(&big_lock); */
	/* STARTER: error = add_account(id, balance); */
	/* STARTER: if (!error) */
		/* STARTER: nr_accounts++; */
	/* STARTER: mutex_unlock(&big_lock); */
	/* STARTER: return error; */
/* STARTER: } */

/* STARTER: long bank_close(unsigned int id) */
/* STARTER: { */
	/* STARTER: long balance; */

	/* STARTER: mutex_lock(&big_lock); */
	/* STARTER: balance = remove_account(id); */
	/* STARTER: if (balance >= 0) */
		/* STARTER: nr_accounts--; */
	/* STARTER: mutex_unlock(&big_lock); */
	/* STARTER: return balance; */
/* STARTER: } */

/* STARTER: long bank_deposit(unsigned int id, long amount) */
/* STARTER: { */
	/* STARTER: long balance; */

	/* STARTER: mutex_lock(&big_lock); */
	/* STARTER: balance = add_money(id, amount); */
	/* STARTER: mutex_unlock(&big_lock); */
	/* STARTER: return balance; */
/* STARTER: } */

/* STARTER: long bank_transfer(unsigned int from, unsigned int to, long amount) */
/* STARTER: { */
	/* STARTER: long error; */

	/* STARTER: mutex_lock(&big_lock); */
	/* STARTER: error = move_money(from, to, amount); */
	/* STARTER: mutex_unlock(&big_lock); */
	/* STARTER: return error; */
/* STARTER: } */

/* STARTER: long bank_count(void) */
/* STARTER: { */
	/* STARTER: long count; */

	/* STARTER: mutex_lock(&big_lock); */
	/* STARTER: count = nr_accounts; */
	/* STARTER: mutex_unlock(&big_lock); */
	/* STARTER: return count; */
/* STARTER: } */

/* STARTER: long bank_total(void) */
/* STARTER: { */
	/* STARTER: long total = 0; */

	/* STARTER: mutex_lock(&big_lock); */
	/* STARTER: for (unsigned int i = 0; i < NR_BUCKETS; i++) */
		/* STARTER: total += sum_of_bucket(i); */
	/* STARTER: mutex_unlock(&big_lock); */
	/* STARTER: return total; */
/* STARTER: } */
