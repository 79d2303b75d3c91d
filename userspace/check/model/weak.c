// SPDX-License-Identifier: GPL-2.0
/*
 * The Linux kernel's memory model, from the safe side: all that can happen here
 * is allowed by tools/memory-model/linux-kernel.cat, but not the reverse.
 *
 * Threads run in program order. A load may take any version of its variable from
 * the thread's acquired view on. A version has a view of its own, which a thread
 * has seen once it has read it, and has acquired after its next acquire or read
 * fence. A release puts all that the writer has seen into that view. Any other
 * store puts in what the writer had seen at its last write fence.
 *
 * The kernel's rules hold for these reasons:
 *
 * - A store is ordered after all that its thread has seen. That gives control and
 *   data dependencies to every store, without looking for them.
 * - A load whose address depends on an earlier one acquires that first.
 * - Versions that can be read are in the order that they were made. A store may
 *   go behind a version that its thread has not seen, but then nobody reads it.
 * - A full fence waits until what its thread has seen is everywhere. Every later
 *   store, by any thread, brings that along, and every later full fence gets it.
 */
#include "census.h"
#include "history.h"
#include "races.h"
#include "subject.h"
#include "weak.h"

static struct views *mine(void)
{
	return &history.threads[now.t];
}

static struct version *latest(unsigned int c)
{
	return history.columns[c].versions[history.columns[c].count - 1];
}

static void reach(unsigned int c, unsigned int index)
{
	mine()->seen.at[c] = max_t(u8, mine()->seen.at[c], index);
	mine()->acquired.at[c] = max_t(u8, mine()->acquired.at[c], index);
}

static void acquire(void)
{
	view_join(&mine()->acquired, &mine()->seen);
}

/* Only for stores: it says nothing of plain accesses that do not share the dependency. */
static void follow_dependency(void)
{
	for_each_column(c)
		if (history.columns[c].topic == VERSIONS)
			mine()->acquired.at[c] = mine()->seen.at[c];
}

void weak_fence(enum ll_order order)
{
	if (order != LL_RELEASE)
		races_bound_reads();
	if (order == LL_FULL) {
		view_join(&mine()->seen, &history.everywhere);
		view_join(&history.everywhere, &mine()->seen);
	}
	if (order != LL_RELEASE)
		acquire();
	if (order != LL_ACQUIRE)
		view_join(&mine()->fenced, &mine()->seen);
}

static void read_version(unsigned int c, unsigned int index)
{
	const struct version *version = history.columns[c].versions[index];

	reach(c, index);
	if (version->writer != now.t)
		view_join(&mine()->seen, &version->view);
}

static void read_latest(u32 cell)
{
	int c = find_column(cell, VERSIONS, 0);

	if (c >= 0)
		read_version(c, history.columns[c].count - 1);
}

/* The column, if @op is within one variable and that has one. */
static int column_of(const struct op *op)
{
	u32 cell = cell_start(op->offset);

	return op->offset + op->size <= cell_end(cell) ? find_column(cell, VERSIONS, 0) : -1;
}

static u64 value_in(const struct op *op, unsigned int c, unsigned int index)
{
	const struct column *column = &history.columns[c];

	if (index + 1 == column->count)
		return image_load(now.state->image, op->offset, op->size);
	return truncated(column->versions[index]->value >> 8 * (op->offset - column->offset),
			 op->size);
}

/* The latest, and then back from there the oldest version of each value. */
static unsigned int list_choices(const struct op *op, unsigned int c, u8 choices[MAX_VERSIONS])
{
	unsigned int oldest = mine()->acquired.at[c], count = 1;

	/* These are there only until the census has caught up with this load. */
	while (history.columns[c].versions[oldest]->blank)
		oldest++;
	choices[0] = history.columns[c].count - 1;
	for (unsigned int index = choices[0]; index-- > oldest;) {
		u64 value = value_in(op, c, index);
		unsigned int first = oldest;

		while (value_in(op, c, first) != value)
			first++;
		if (first == index && (op->action == OP_LOAD || value != op->expected))
			choices[count++] = index;
	}
	return count;
}

static u32 after(u32 local, u64 answer)
{
	u32 image = now.state->image;

	return local_next(local, answer, &image);
}

/* A spin loop may keep the value that it read, only to wait and read over it. */
static bool come_together(const struct op *op, unsigned int c, u32 one, u32 other)
{
	if (one == other)
		return true;
	if (machine.give_up || local_op(one)->action != OP_WAIT ||
	    memcmp(local_op(one), local_op(other), sizeof(*op)) != 0)
		return false;
	one = after(one, true);
	other = after(other, true);
	if (local_op(one)->site != op->site || local_op(one)->offset != op->offset ||
	    op->action != OP_LOAD || memcmp(local_op(one), local_op(other), sizeof(*op)) != 0)
		return false;
	for (unsigned int index = mine()->acquired.at[c]; index < history.columns[c].count; index++)
		if (after(one, value_in(op, c, index)) != after(other, value_in(op, c, index)))
			return false;
	return true;
}

/* Would the thread do the same after reading @older, and have learnt no more? */
static bool is_as_good(const struct op *op, unsigned int c, unsigned int older, unsigned int newer)
{
	const struct version *old = history.columns[c].versions[older];
	const struct version *new = history.columns[c].versions[newer];

	if (op->action == OP_UPDATE && value_in(op, c, newer) == op->expected)
		return false;
	for_each_column(other)
		if (old->writer != now.t && old->view.at[other] > mine()->seen.at[other] &&
		    (new->writer == now.t || old->view.at[other] > new->view.at[other]))
			return false;
	return !op->guarded && come_together(op, c, after(now.thread->local, value_in(op, c, older)),
					     after(now.thread->local, value_in(op, c, newer)));
}

static void offer_choices(const struct op *op, unsigned int c, const u8 *choices, unsigned int count)
{
	now.outcome->choices = count;
	for (unsigned int i = 0; i < count; i++)
		for (unsigned int j = i + 1; j < count && !(now.outcome->needless & BIT(i)); j++)
			if (is_as_good(op, c, choices[j], choices[i]))
				now.outcome->needless |= BIT(i);
}

static void name_version(const struct op *op, unsigned int c, unsigned int index,
			 struct record *record)
{
	const struct version *version = history.columns[c].versions[index];

	record->rival = (struct rival) { version->author, site_from(version->site),
					 value_in(op, c, index) };
}

bool weak_choose_stale(const struct op *op, struct record *record)
{
	int c = column_of(op);
	u8 choices[MAX_VERSIONS];
	unsigned int count, index;

	if (op->dependent)
		follow_dependency();
	if (c < 0)
		return false;
	count = list_choices(op, c, choices);
	if (!now.older)
		offer_choices(op, c, choices, count);
	if (!now.older || now.older >= count)
		return false;

	index = choices[now.older];
	now.older = 0;
	record->found = record->left = value_in(op, c, index);
	name_version(op, c, choices[0], record);
	read_version(c, index);
	races_judge(op, false, &history.columns[c].versions[index]->view);
	if (op->action == OP_LOAD && op->order == LL_ACQUIRE)
		acquire();
	return true;
}

void weak_load(const struct op *op)
{
	int c = column_of(op);

	for_each_cell(cell, op->offset, op->size)
		read_latest(cell);
	races_judge(op, false, c < 0 ? NULL : &latest(c)->view);
	if (op->action != OP_UPDATE && op->order == LL_ACQUIRE)
		acquire();
}

static void fill_view(struct view *view, unsigned int c, bool release)
{
	view_join(view, release ? &mine()->seen : &mine()->fenced);
	view_join(view, &history.everywhere);
	races_carry(view, history.columns[c].offset);
	view->at[c] = 0;
}

/* An atomic version goes on from the one before it, and so keeps that one's view. */
static void append(const struct op *op, u32 cell, bool atomic, bool release)
{
	unsigned int c = need_column(cell, VERSIONS, 0);
	struct version *before = latest(c), *version;
	bool blind = atomic && op->action != OP_UPDATE && before->writer != now.t;

	before->value = image_load(now.state->image, cell, cell_end(cell) - cell);
	version = add_version(c);
	version->atomic = atomic;
	version->writer = now.t;
	if (machine.watcher) {
		version->site = site_offset(op->site);
		version->author = now.t;
	}
	if (atomic)
		view_join(&version->view, &before->view);
	for_each_column(other)
		if (blind && before->view.at[other] > mine()->seen.at[other])
			version->writer = NOBODY;
	fill_view(&version->view, c, release);
	reach(c, history.columns[c].count - 1);
}

/* The version that a store could slip in behind, unless the thread must have seen it. */
static unsigned int overtaker(unsigned int c)
{
	unsigned int gap = last_gap(c);

	return gap > max_t(unsigned int, mine()->seen.at[c], history.everywhere.at[c]) ? gap : 0;
}

static bool is_part(const struct op *op, u32 cell)
{
	return op->offset > cell || op->offset + op->size < cell_end(cell);
}

bool weak_store(const struct op *op, struct record *record)
{
	int c = op->action == OP_STORE ? column_of(op) : -1;
	unsigned int index = c >= 0 && !is_part(op, cell_start(op->offset)) ? overtaker(c) : 0;

	if (op->order >= LL_RELEASE)
		races_bound_reads();
	races_judge(op, true, NULL);
	if (index)
		now.outcome->choices = 2;
	if (index && now.older == 1) {
		now.older = 0;
		name_version(op, c, index, record);
		reach(c, index);
		follow_dependency();
		return true;
	}
	for_each_cell(cell, op->offset, op->size)
		if (memory_use(cell, 1) == USE_VARIABLE ? census_is_shared(cell) : cell == COUNT_OFFSET)
			append(op, cell, is_part(op, cell), op->order >= LL_RELEASE);
	return false;
}

/* An update that changes nothing adds to the latest version, or spinning would never repeat. */
static void renew(u32 cell, bool release)
{
	unsigned int c = need_column(cell, VERSIONS, 0);

	fill_view(&latest(c)->view, c, release);
	if (latest(c)->writer != now.t)
		latest(c)->writer = NOBODY;
}

void weak_update(const struct op *op, bool changes)
{
	bool release = op->order >= LL_RELEASE;

	if (op->order == LL_FULL)
		weak_fence(LL_FULL);
	if (release)
		races_bound_reads();
	for_each_cell(cell, op->offset, op->size)
		read_latest(cell);
	races_judge(op, true, NULL);
	for_each_cell(cell, op->offset, op->size) {
		if (census_is_shared(cell) && changes)
			append(op, cell, true, release);
		else if (census_is_shared(cell))
			renew(cell, release);
	}
	if (op->order == LL_FULL)
		weak_fence(LL_FULL);
	else if (op->order == LL_ACQUIRE || op->order == ACQUIRE_AND_RELEASE)
		acquire();
}

/* As with any spin lock of the kernel's, an unlock and then a lock also order stores. */
void weak_acquire(u32 offset)
{
	read_latest(offset);
	acquire();
	weak_fence(LL_RELEASE);
}

void weak_release(u32 offset)
{
	races_bound_reads();
	renew(offset, true);
}
