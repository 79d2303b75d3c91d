// SPDX-License-Identifier: GPL-2.0
#include "census.h"
#include "history.h"

/* One step adds a few columns for each variable that it touches. */
#define SPARE_COLUMNS	64

#define COLUMN_HEAD	offsetof(struct column, versions)
#define VERSION_HEAD	offsetof(struct version, view)
#define MOST_VERSIONS	(MAX_COLUMNS * (MAX_VERSIONS + 1))
#define MOST_VIEWS	(MOST_VERSIONS + 3 * MAX_THREADS + 1)

struct history history;

static struct table histories;
static struct version versions[MOST_VERSIONS];
static unsigned int version_count;

/* Every view there is. That of a version which has been dropped is all zeros. */
static struct view *views[MOST_VIEWS];
static unsigned int view_count;

void view_join(struct view *view, const struct view *other)
{
	for_each_column(c)
		view->at[c] = max(view->at[c], other->at[c]);
}

void clear_column(unsigned int c)
{
	for (unsigned int i = 0; i < view_count; i++)
		views[i]->at[c] = 0;
}

static void start_empty(void)
{
	history.width = 0;
	history.cramped = false;
	version_count = 0;
	view_count = 0;
	views[view_count++] = &history.everywhere;
	for (unsigned int t = 0; t < layout.threads; t++) {
		views[view_count++] = &history.threads[t].seen;
		views[view_count++] = &history.threads[t].acquired;
		views[view_count++] = &history.threads[t].fenced;
	}
}

static struct version *new_version(void)
{
	struct version *version = &versions[version_count++];

	views[view_count++] = &version->view;
	memset(version, 0, VERSION_HEAD + history.width);
	return version;
}

struct version *add_version(unsigned int c)
{
	struct column *column = &history.columns[c];

	/* Only a step that stores twice to one variable can find it full. */
	if (column->count > MAX_VERSIONS)
		column->count--;
	return column->versions[column->count++] = new_version();
}

int find_column(u32 offset, enum topic topic, unsigned int thread)
{
	for_each_column(c) {
		const struct column *column = &history.columns[c];

		if (column->offset == offset && column->topic == topic && column->thread == thread)
			return c;
	}
	return -1;
}

unsigned int need_column(u32 offset, enum topic topic, unsigned int thread)
{
	int c = find_column(offset, topic, thread);
	struct column *column;

	if (c >= 0)
		return c;
	history.cramped |= history.width == MAX_COLUMNS;
	c = history.width == MAX_COLUMNS ? MAX_COLUMNS - 1 : history.width++;
	column = memset(&history.columns[c], 0, COLUMN_HEAD);
	column->offset = offset;
	column->topic = topic;
	column->thread = thread;
	clear_column(c);
	if (topic == VERSIONS)
		add_version(c)->writer = NOBODY;
	return c;
}

/* A view that was at the version moves on to the next. */
static void drop_version(unsigned int c, unsigned int index)
{
	struct column *column = &history.columns[c];

	column->versions[index + 1]->atomic &= column->versions[index]->atomic;
	memset(column->versions[index]->view.at, 0, history.width);
	column->count--;
	for (unsigned int i = index; i < column->count; i++)
		column->versions[i] = column->versions[i + 1];
	for (unsigned int i = 0; i < view_count; i++)
		views[i]->at[c] -= views[i]->at[c] > index;
}

unsigned int last_gap(unsigned int c)
{
	unsigned int index = history.columns[c].count - 1;

	while (index && history.columns[c].versions[index]->atomic)
		index--;
	return index;
}

static unsigned int oldest_in_view(unsigned int c, unsigned int threads)
{
	unsigned int oldest = history.columns[c].count - 1;

	for (unsigned int t = 0; t < layout.threads; t++)
		if (threads & BIT(t))
			oldest = min_t(unsigned int, oldest, history.threads[t].acquired.at[c]);
	return oldest;
}

/* Nobody reads a version that all who load are past. Who only stores needs just the last gap. */
static void drop_past_versions(unsigned int c, unsigned int active)
{
	struct column *column = &history.columns[c];
	unsigned int past = oldest_in_view(c, census_loaders(column->offset) & active), gap = last_gap(c);
	bool open = gap && gap <= past && oldest_in_view(c, census_storers(column->offset) & active) < gap;

	for (unsigned int i = past; i--;) {
		if (!open || (i != gap && i != gap - 1)) {
			drop_version(c, i);
			continue;
		}
		column->versions[i]->blank = true;
		column->versions[i]->value = 0;
		memset(column->versions[i]->view.at, 0, history.width);
	}
	if (column->count > MAX_VERSIONS) {
		history.cramped = true;
		drop_version(c, 0);
	}
}

/* A stale load takes the oldest version with its value, so a spin loop leaves no trail. */
static void drop_repeated_versions(unsigned int c)
{
	struct column *column = &history.columns[c];
	unsigned int starts = 1, start = 0;

	if (column->count < 3)
		return;
	for (unsigned int i = 0; i < view_count; i++)
		starts |= BIT(views[i]->at[c]);

	for (unsigned int index = 1, was = 1; index + 1 < column->count; was++) {
		bool repeated = false;

		if (starts & BIT(was))
			start = index;
		for (unsigned int i = start; i < index; i++)
			repeated |= column->versions[i]->value == column->versions[index]->value;
		if (repeated)
			drop_version(c, index);
		else
			index++;
	}
}

static bool is_common_knowledge(unsigned int c, unsigned int active)
{
	const struct column *column = &history.columns[c];

	for (unsigned int t = 0; t < layout.threads; t++)
		if (t != column->thread && active & BIT(t) && !history.threads[t].acquired.at[c])
			return false;
	return true;
}

static bool is_empty(const struct view *view)
{
	for_each_column(c)
		if (view->at[c])
			return false;
	return true;
}

static void tidy(unsigned int active)
{
	for (unsigned int t = 0; t < layout.threads; t++)
		if (!(active & BIT(t)))
			history.threads[t] = (struct views) {};
	for_each_column(c) {
		if (history.columns[c].topic == VERSIONS) {
			drop_past_versions(c, active);
			drop_repeated_versions(c);
		} else if (history.columns[c].forgotten || is_common_knowledge(c, active)) {
			history.columns[c].forgotten = true;
			clear_column(c);
		}
	}
	for_each_column(c) {
		struct column *column = &history.columns[c];

		if (column->topic != VERSIONS)
			continue;
		column->versions[0]->atomic = false;
		for (unsigned int i = 0; i < column->count; i++)
			if (is_empty(&column->versions[i]->view))
				column->versions[i]->writer = NOBODY;
		column->forgotten = column->count == 1 && is_empty(&column->versions[0]->view);
	}
}

static u64 rank_of(unsigned int c)
{
	const struct column *column = &history.columns[c];

	return (u64)column->offset << 16 | column->topic << 8 | column->thread;
}

/* The columns that are kept, in an order that does not depend on when they came. */
static unsigned int sort_columns(u8 order[MAX_COLUMNS])
{
	unsigned int width = 0, i;

	for_each_column(c) {
		if (history.columns[c].forgotten)
			continue;
		for (i = width++; i && rank_of(order[i - 1]) > rank_of(c); i--)
			order[i] = order[i - 1];
		order[i] = c;
	}
	history.cramped |= width > MAX_COLUMNS - SPARE_COLUMNS;
	return width > MAX_COLUMNS - SPARE_COLUMNS ? 0 : width;
}

static u8 *put_view(u8 *to, const struct view *view, const u8 *order, unsigned int width)
{
	for (unsigned int i = 0; i < width; i++)
		*to++ = view->at[order[i]];
	return to;
}

u32 history_close(unsigned int active)
{
	static u8 bytes[sizeof(history) + sizeof(versions)];
	u8 order[MAX_COLUMNS], *end = bytes;
	unsigned int width;

	tidy(active);
	width = sort_columns(order);
	*end++ = width;
	for (unsigned int i = 0; i < 1 + 3 * layout.threads; i++)
		end = put_view(end, views[i], order, width);
	for (unsigned int i = 0; i < width; i++) {
		const struct column *column = &history.columns[order[i]];

		end = mempcpy(end, column, COLUMN_HEAD);
		for (unsigned int v = 0; v < column->count; v++) {
			end = mempcpy(end, column->versions[v], VERSION_HEAD);
			end = put_view(end, &column->versions[v]->view, order, width);
		}
	}
	return table_add(&histories, bytes, end - bytes);
}

static const u8 *take(void *to, const u8 *from, size_t size)
{
	memcpy(to, from, size);
	return from + size;
}

void history_open(u32 id)
{
	const u8 *bytes = table_key(&histories, id);

	start_empty();
	history.width = *bytes++;
	for (unsigned int i = 0; i < view_count; i++)
		bytes = take(views[i], bytes, history.width);
	for_each_column(c) {
		struct column *column = &history.columns[c];

		bytes = take(column, bytes, COLUMN_HEAD);
		for (unsigned int v = 0; v < column->count; v++) {
			column->versions[v] = new_version();
			bytes = take(column->versions[v], bytes, VERSION_HEAD + history.width);
		}
	}
}

u32 history_setup(void)
{
	table_clear(&histories);
	table_add(&histories, "", 0);
	start_empty();
	return history_close(~0U);
}
