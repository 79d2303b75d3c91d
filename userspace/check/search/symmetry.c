// SPDX-License-Identifier: GPL-2.0
/*
 * Memory is renamed by moving each thread's part, and the pointers to it. A stack
 * is not touched. Instead the other thread is given the renamed answers, and so
 * comes to the renamed local state by itself. If it then asks for anything but
 * the renamed request, the code can tell threads apart, and symmetry is given up.
 */
#include <stdlib.h>

#include "front/message.h"
#include "model/census.h"
#include "symmetry.h"

#define MOST_THREADS	5
#define MAX_RENAMINGS	120	/* the orders of that many */

/* In the order of a dictionary, so the last is the reversal. */
static u8 names[MAX_RENAMINGS][MAX_THREADS];
static unsigned int renamings;

/* For each local state: what each renaming makes of it, and then the least of those. */
static struct array orbits;
static struct table images = { .value_size = sizeof(u32) };
static char *bytes;

bool symmetry_may_apply(void)
{
	return machine.scenario->rename && !subject.kind->slots && memory_model == LL_SC &&
	       machine.threads > 1 && machine.threads <= MOST_THREADS && !census.tells_apart;
}

static void list_renamings(u8 *name, unsigned int t, unsigned int taken)
{
	if (t == machine.threads)
		memcpy(names[renamings++], name, MAX_THREADS);
	for_each_thread(other) {
		if (taken & BIT(other))
			continue;
		name[t] = other;
		list_renamings(name, t + 1, taken | BIT(other));
	}
}

void symmetry_clear(void)
{
	array_clear(&orbits);
	table_clear(&images);
	free(bytes);
	bytes = NULL;
}

void symmetry_setup(void)
{
	u8 name[MAX_THREADS] = {};

	renamings = 0;
	list_renamings(name, 0, 0);
	bytes = allocate(layout.size, 1);
}

unsigned int new_name(unsigned int renaming, unsigned int t)
{
	return renaming ? names[renaming][t] : t;
}

unsigned int renamed_set(unsigned int renaming, unsigned int set)
{
	return renaming ? rename_threads(names[renaming], set) | set >> MAX_THREADS << MAX_THREADS : set;
}

unsigned int original_set(unsigned int renaming, unsigned int set)
{
	unsigned int original = set >> machine.threads << machine.threads;

	for_each_thread(t)
		original |= (set >> new_name(renaming, t) & 1) << t;
	return original;
}

u32 renamed_digits(unsigned int renaming, u32 digits)
{
	u32 renamed;

	if (!renaming)
		return digits;
	renamed = digits >> 4 * machine.threads << 4 * machine.threads;
	for_each_thread(t)
		renamed |= digit_of(digits, t) << 4 * names[renaming][t];
	return renamed;
}

/* The threads' parts are of one size, and lie in a row before the object. */
static u32 part_size(void)
{
	return layout.thread[1] - layout.thread[0];
}

static u32 renamed_offset(unsigned int renaming, u32 offset)
{
	unsigned int t = (offset - layout.thread[0]) / part_size();

	if (offset < layout.thread[0] || offset >= layout.state)
		return offset;
	return offset - layout.thread[t] + layout.thread[names[renaming][t]];
}

static u64 renamed_value(unsigned int renaming, u64 value)
{
	u64 offset = value - (uintptr_t)memory_address(0);

	return offset < layout.state ? value - offset + renamed_offset(renaming, offset) : value;
}

static u32 rename_image(unsigned int renaming, u32 image)
{
	const char *old = image_bytes(image);
	u32 holder = image_load(image, GUARD_OFFSET, sizeof(holder));
	u64 word;

	memcpy(bytes, old, layout.size);
	for (u32 offset = layout.thread[0]; offset + sizeof(word) <= layout.size; offset += sizeof(word)) {
		memcpy(&word, old + offset, sizeof(word));
		word = renamed_value(renaming, word);
		memcpy(bytes + renamed_offset(renaming, offset), &word, sizeof(word));
	}
	holder = holder ? names[renaming][holder - 1] + 1 : 0;
	memcpy(bytes + GUARD_OFFSET, &holder, sizeof(holder));
	return image_of(bytes);
}

static u32 renamed_image(unsigned int renaming, u32 image)
{
	const u32 key[] = { renaming, image };
	u32 known = images.count, id;

	if (!renaming)
		return image;
	id = table_add(&images, key, sizeof(key));
	if (id == known)
		*(u32 *)table_value(&images, id) = rename_image(renaming, image);
	return *(u32 *)table_value(&images, id);
}

static void expect_request(unsigned int renaming, u32 local, u32 renamed)
{
	struct op op = *local_op(local);

	op.thread = names[renaming][op.thread];
	op.offset = renamed_offset(renaming, op.offset);
	op.expected = renamed_value(renaming, op.expected);
	op.value = op.action == OP_UNPARK ? names[renaming][op.value] :
					    renamed_value(renaming, op.value);
	if (memcmp(&op, local_op(renamed), sizeof(op)) != 0)
		census_tell_apart();
}

/* It starts with NO_ID until it has been worked out. Lasts until the next call. */
static u32 *orbit_at(u32 local)
{
	size_t size = (renamings + 1) * sizeof(u32);

	while (orbits.used <= local * size)
		memset(array_add(&orbits, size), 0xff, size);
	return (u32 *)((char *)orbits.items + local * size);
}

/* Returns where the renamed thread comes to. The orbit that it starts from must be known. */
static u32 retrace(unsigned int renaming, const struct transition *taken)
{
	u32 view = taken->view == NO_ID ? machine.start.image : renamed_image(renaming, taken->view);
	u32 from = orbit_at(taken->from)[renaming], to;

	/* Then @from may be no state to go on from. */
	if (census.tells_apart)
		return taken->to;
	to = local_next(from, renamed_value(renaming, taken->answer), &view);
	expect_request(renaming, taken->to, to);
	if (taken->view != NO_ID && view != renamed_image(renaming, taken->new_view))
		census_tell_apart();
	return to;
}

static void work_out_orbit(u32 local)
{
	u32 orbit[MAX_RENAMINGS + 1], least = local;
	struct transition first;

	orbit[0] = local;
	if (!local_is_idle(local))
		first = local_origin(local);
	for (unsigned int renaming = 1; renaming < renamings; renaming++) {
		orbit[renaming] = local_is_idle(local) ? names[renaming][local] :
							 retrace(renaming, &first);
		least = min(least, orbit[renaming]);
	}
	orbit[renamings] = least;
	memcpy(orbit_at(local), orbit, (renamings + 1) * sizeof(u32));
}

/* Lasts until the next call. A long backoff leaves a chain of origins too deep for recursion. */
static const u32 *orbit_of(u32 local)
{
	struct array chain = {};

	for (u32 link = local; *orbit_at(link) == NO_ID; link = local_origin(link).from) {
		*(u32 *)array_add(&chain, sizeof(link)) = link;
		if (local_is_idle(link))
			break;
	}
	for (size_t i = chain.used / sizeof(u32); i--;)
		work_out_orbit(((u32 *)chain.items)[i]);
	array_clear(&chain);
	return orbit_at(local);
}

/* The reversal turns round every comparison of two threads' addresses. */
void symmetry_verify(void)
{
	for (u32 id = 0, count = transition_count(); id < count && !census.tells_apart; id++) {
		const struct transition taken = transition_at(id);

		orbit_of(taken.from);
		retrace(renamings - 1, &taken);
	}
}

/* All but the image, which costs most. */
static void rename_state(unsigned int renaming, const struct state *old, struct state *new)
{
	*new = *old;
	for_each_thread(t) {
		struct thread *thread = &new->threads[names[renaming][t]];

		*thread = old->threads[t];
		thread->local = orbit_of(thread->local)[renaming];
	}
	machine.scenario->rename(new, old, names[renaming]);
}

/* Only a renaming that sorts the threads by their orbits can give the state that is chosen. */
static bool sorts(unsigned int renaming, const u8 *lowest, const u8 *highest)
{
	for_each_thread(t)
		if (names[renaming][t] < lowest[t] || names[renaming][t] > highest[t])
			return false;
	return true;
}

unsigned int symmetry_choose(struct state *state)
{
	size_t size = state_size() - offsetof(struct state, notes);
	u8 lowest[MAX_THREADS] = {}, highest[MAX_THREADS] = {};
	unsigned int chosen = MAX_RENAMINGS;
	struct state best = *state, other;
	u32 ranks[MAX_THREADS];

	for_each_thread(t)
		ranks[t] = orbit_of(state->threads[t].local)[renamings];
	if (census.tells_apart)
		return 0;
	for_each_thread(t) {
		for_each_thread(rival) {
			lowest[t] += ranks[rival] < ranks[t];
			highest[t] += ranks[rival] <= ranks[t] && rival != t;
		}
	}

	for (unsigned int renaming = 0; renaming < renamings; renaming++) {
		int order;

		if (!sorts(renaming, lowest, highest))
			continue;
		rename_state(renaming, state, &other);
		order = chosen == MAX_RENAMINGS ? -1 : memcmp(other.notes, best.notes, size);
		if (order > 0)
			continue;
		other.image = renamed_image(renaming, state->image);
		if (order < 0 || other.image < best.image) {
			best = other;
			chosen = renaming;
		}
	}
	if (census.tells_apart)
		return 0;
	*state = best;
	return chosen;
}
