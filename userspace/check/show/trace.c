// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "describe.h"
#include "front/message.h"
#include "model/lines.h"
#include "model/names.h"
#include "trace.h"

#define MARGIN		6
#define PARAGRAPH_WIDTH	78

static int column_width(void)
{
	return machine.threads <= 2 ? 36 : machine.threads == 3 ? 30 : 24;
}

static int source_column(void)
{
	return MARGIN + machine.threads * column_width();
}

/* On a narrow terminal the source text gives way, so that the columns stay straight. */
static int page_width(void)
{
	struct winsize size;

	return !ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) && size.ws_col ? size.ws_col : INT_MAX;
}

/* How much of @text goes on a line of @width, breaking at a space, but not in "a = 1". */
static int fitting(const char *text, int width)
{
	int length = strlen(text);

	if (length <= width)
		return length;
	for (int i = width; i > 0; i--)
		if (text[i] == ' ' && text[i - 1] != '=' && text[i + 1] != '=')
			return i;
	return strcspn(text, " ");
}

void paragraph(char *text)
{
	for (const char *rest = text; *rest; rest += strspn(rest, " ")) {
		int length = fitting(rest, PARAGRAPH_WIDTH);

		printf("%.*s\n", length, rest);
		rest += length;
	}
	free(text);
}

void trace_heading(void)
{
	printf("%s%-*s", colour(stdout, BOLD), MARGIN, "step");
	for_each_thread(t)
		printf("T%-*u", column_width() - 1, t);
	printf("source%s\n", colour(stdout, PLAIN));
}

static void print_source(uintptr_t site, int column)
{
	int start = max(source_column(), column + 1), room;
	struct source_line line;
	char *place;

	source_line_at(site, &line);
	if (!line.number)
		return;
	place = format("%s:%d", line.file, line.number);
	room = page_width() - start - (int)strlen(place) - 2;
	printf("%*s%s%s", start - column, "", colour(stdout, DIM), place);
	if (room > 0 && *line.text)
		printf("  %.*s", room, line.text);
	printf("%s", colour(stdout, PLAIN));
	free(place);
}

bool trace_record(size_t step, const struct record *record)
{
	bool stands_out = record->op.action >= OP_CRITICAL, printed;
	int indent = MARGIN + record->op.thread * column_width();
	char *text = describe(record);

	for (const char *rest = text; *rest; rest += strspn(rest, " ")) {
		int hang = rest == text ? 0 : 2, length = fitting(rest, column_width() - 2 - hang);
		int column = step && !hang ? printf("%4zu", step) : 0;

		printf("%*s%s%.*s%s", max(indent + hang - column, 1), "",
		       stands_out ? colour(stdout, BOLD) : "", length, rest,
		       stands_out ? colour(stdout, PLAIN) : "");
		if (!hang)
			print_source(record->op.site, indent + length);
		putchar('\n');
		rest += length;
	}
	printed = *text;
	free(text);
	return printed;
}

static void print_buffer(unsigned int t, u32 id)
{
	struct buffer buffer;

	buffer_get(id, &buffer);
	printf("In T%u's store buffer, oldest first:", t);
	for (unsigned int i = 0; i < buffer.count; i++) {
		const struct store *store = &buffer.stores[i];
		char *text = describe_store(store->offset, store->size, store->value);

		printf("%s %s", i ? "," : "", text);
		free(text);
	}
	putchar('\n');
}

void trace_memory(const struct state *state)
{
	char *values = values_in(state->image);

	if (*values && !hide_values)
		paragraph(format("In memory: %s", values));
	free(values);
	for_each_thread(t)
		if (state->threads[t].buffer)
			print_buffer(t, state->threads[t].buffer);
}
