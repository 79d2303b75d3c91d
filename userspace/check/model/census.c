// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "census.h"
#include "front/message.h"

/* Each is a set of threads. */
struct users {
	u8 any;
	u8 writers;
	u8 loaders;		/* by a load or a cmpxchg, which may be stale */
	u8 storers;		/* by a store, which may be overtaken */
	u8 plain;
	u8 marked;		/* by an accessor */
	u8 unguarded;
};

struct census census;

static struct users *users;

void census_setup(void)
{
	free(users);
	users = allocate(layout.size, sizeof(*users));
	census = (struct census) {};
}

static void add(u8 *set, bool member, unsigned int t)
{
	if (member && !(*set & BIT(t))) {
		*set |= BIT(t);
		census.growth++;
	}
}

static void note(bool *fact)
{
	census.growth += !*fact;
	*fact = true;
}

void census_tell_apart(void)
{
	note(&census.tells_apart);
}

void census_count(const struct op *op)
{
	bool compares = op->action == OP_UPDATE && op->detail == LL_COMPARE;

	census.asks_overdue |= op->action == OP_OVERDUE;
	if (op->action == OP_UNPARK && !op->guarded)
		note(&census.unguarded_unpark);
	/* Its links go by the threads' numbers. */
	if (op->action == OP_UPDATE && op->detail == LL_LINK)
		census_tell_apart();
	if (!is_access(op->action))
		return;
	for_each_cell(cell, op->offset, op->size) {
		struct users *its = &users[cell];

		add(&its->any, true, op->thread);
		add(&its->writers, is_write(op->action), op->thread);
		add(&its->loaders, op->action == OP_LOAD || compares, op->thread);
		add(&its->storers, op->action == OP_STORE && op->size == cell_end(cell) - cell,
		    op->thread);
		add(&its->plain, is_plain(op->action), op->thread);
		add(&its->marked, !is_plain(op->action), op->thread);
		add(&its->unguarded, !op->guarded, op->thread);
	}
}

bool census_conflicts(const struct op *op)
{
	for_each_cell(cell, op->offset, op->size) {
		const struct users *its = &users[cell];
		unsigned int rivals = is_write(op->action) ? its->any : its->writers;

		if (rivals & ~BIT(op->thread) & (op->guarded ? its->unguarded : ~0U))
			return true;
	}
	return !census.trusted;
}

static bool is_contested(const struct users *its)
{
	return its->writers && hweight32(its->any) > 1;
}

bool census_is_shared(u32 offset)
{
	return !census.trusted || (is_contested(&users[offset]) && users[offset].marked);
}

unsigned int census_loaders(u32 offset)
{
	return census.trusted ? users[offset].loaders : ~0U;
}

unsigned int census_storers(u32 offset)
{
	if (!census.trusted)
		return ~0U;
	return hweight32(users[offset].writers) > 1 ? users[offset].storers : 0;
}

bool census_may_race(u32 offset)
{
	const struct users *its = &users[offset];

	return !census.trusted || (is_contested(its) && its->plain && its->unguarded);
}
