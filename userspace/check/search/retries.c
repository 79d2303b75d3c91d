// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "front/message.h"
#include "model/local.h"
#include "retries.h"

/* A local state, less its values. Compared as bytes. */
struct point {
	uintptr_t site;
	uintptr_t callers;
	u32 offset;
	u8 action;
	u8 detail;
	u8 thread;
	u8 woken;
};

struct junction {
	u32 last_link;		/* plus one */
	enum { UNSEEN, ON_THE_WAY, DONE } mark;
};

struct link {
	u32 to;
	u32 previous;		/* from the same point, plus one */
};

struct map {
	struct table points;	/* a struct junction beside each */
	struct table links;	/* a pair of points, and a struct link */
};

static u32 point_of(struct map *map, u32 local)
{
	const struct op *op = local_op(local);
	const struct point point = { op->site, local_callers(local), op->offset, op->action, op->detail,
				     op->thread, op->action == OP_UNPARK ? op->value : 0 };

	return table_add(&map->points, &point, sizeof(point));
}

static void add_link(struct map *map, u32 from, u32 to)
{
	const u32 pair[] = { point_of(map, from), point_of(map, to) };
	struct junction *junction = table_value(&map->points, pair[0]);
	u32 known = map->links.count;

	if (table_add(&map->links, pair, sizeof(pair)) != known)
		return;
	*(struct link *)table_value(&map->links, known) = (struct link) { pair[1], junction->last_link };
	junction->last_link = known + 1;
}

static uintptr_t find_loop(struct map *map, u32 id)
{
	struct junction *junction = table_value(&map->points, id);
	const struct link *link;
	uintptr_t site = 0;

	if (junction->mark == ON_THE_WAY)
		return ((const struct point *)table_key(&map->points, id))->site;
	if (junction->mark == DONE)
		return 0;
	junction->mark = ON_THE_WAY;
	for (u32 next = junction->last_link; next && !site; next = link->previous) {
		link = table_value(&map->links, next - 1);
		site = find_loop(map, link->to);
	}
	junction->mark = DONE;
	return site;
}

/* ll_relax() ends no doorway. In a release it waits for a step that is bound to come. */
static bool ends_stretch(enum action action, enum action start)
{
	if (action == OP_RELAX)
		return start == OP_CRITICAL;
	return is_wait(action) || action == OP_MAY_SPIN || action == OP_EVENT;
}

static uintptr_t find_retry(enum action start)
{
	struct map map = { .points.value_size = sizeof(struct junction),
			   .links.value_size = sizeof(struct link) };
	uintptr_t site = 0;

	for (u32 id = 0; id < transition_count(); id++) {
		const struct transition taken = transition_at(id);

		/* The first call is to wait, and the second to try, which has no doorway. */
		if (!ends_stretch(local_op(taken.from)->action, start) && !local_is_idle(taken.to) &&
		    !(local_is_idle(taken.from) && taken.answer == 1))
			add_link(&map, taken.from, taken.to);
	}
	for (u32 id = 0; id < map.points.count && !site; id++)
		if (((const struct point *)table_key(&map.points, id))->action == start)
			site = find_loop(&map, id);
	table_clear(&map.points);
	table_clear(&map.links);
	return site;
}

uintptr_t find_doorway_retry(void)
{
	return find_retry(OP_IDLE);
}

uintptr_t find_release_retry(void)
{
	return find_retry(OP_CRITICAL);
}
