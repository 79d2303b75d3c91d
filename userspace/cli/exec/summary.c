// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include <locklab.h>

#include "summary.h"
#include "table.h"

static void copy_printable(char *to, const char *from, size_t size, char spared)
{
	snprintf(to, size, "%.*s", (int)size - 1, from);
	for (; *to; to++)
		if (((unsigned char)*to < ' ' && *to != spared) || *to == '\x7f')
			*to = '?';
}

void read_site_name(const struct session *session, unsigned int site, char *name)
{
	site %= SESSION_SITES;
	copy_printable(name, site ? session->sites[site].name : "(others)", LOCKLAB_NAME_SIZE, 0);
}

void print_messages(struct session *session)
{
	char text[MESSAGE_SIZE];

	for (unsigned int i = 0; i < SESSION_MESSAGES && i < session->nr_messages; i++) {
		if (!atomic_exchange(&session->messages[i].written, false))
			continue;
		copy_printable(text, session->messages[i].text, sizeof(text), '\n');
		say("%s", text);
	}
}

static void settle(struct session *session, struct listing *entry, uint64_t id)
{
	struct locklab_stats stats;

	if (locklab_stats_by_id(id, &stats)) {
		session->uncounted += atomic_compare_exchange_strong(&entry->id, &id, 0);
		return;
	}
	settle_entry(session, entry, &stats);

	/* A process that still uses it makes another. */
	if (stats.object.flags & LOCKLAB_OBJECT_SHARED &&
	    !(stats.object.flags & LOCKLAB_OBJECT_FINISHED))
		locklab_remove(stats.object.name);
}

void settle_the_dead(struct session *session)
{
	pid_t alive = 0;

	for (unsigned int i = 0; i < SESSION_OBJECTS; i++) {
		struct listing *entry = &session->entries[i];
		uint64_t id = entry->id;
		pid_t pid = entry->pid;

		if (!id || pid <= 0 || pid == alive)
			continue;
		if (kill(pid, 0) && errno == ESRCH)
			settle(session, entry, id);
		else
			alive = pid;
	}
}

void close_session(struct session *session)
{
	session->over = true;
	print_messages(session);
	if (session->nr_messages > SESSION_MESSAGES)
		say("%u more messages were left out", session->nr_messages - SESSION_MESSAGES);

	for (unsigned int i = 0; i < SESSION_OBJECTS; i++) {
		uint64_t id = session->entries[i].id;

		if (id)
			settle(session, &session->entries[i], id);
	}
}

static int most_contended_first(const void *a, const void *b, void *sites)
{
	const struct site *first = (struct site *)sites + *(const unsigned int *)a;
	const struct site *second = (struct site *)sites + *(const unsigned int *)b;

	if (first->contended != second->contended)
		return first->contended > second->contended ? -1 : 1;
	if (first->acquisitions != second->acquisitions)
		return first->acquisitions > second->acquisitions ? -1 : 1;
	return strncmp(first->name, second->name, LOCKLAB_NAME_SIZE);
}

static void print_sites(const struct session *session, const unsigned int *ranking,
			unsigned int count)
{
	struct table *table = table_new("name|type|>objects|>acquisitions|>contended|>waited");
	char name[LOCKLAB_NAME_SIZE];

	for (unsigned int i = 0; i < count; i++) {
		const struct site *site = &session->sites[ranking[i]];

		read_site_name(session, ranking[i], name);
		table_cell(table, "%s", name);
		table_cell(table, "%s", ranking[i] ? posix_type_name(site->type) : "-");
		table_figure(table, site->objects, true);
		table_figure(table, site->acquisitions, true);
		table_figure(table, site->contended, true);
		table_time(table, site->wait_ns, site->contended);
	}
	table_print(table);
}

void print_summary(const struct session *session, unsigned int rows)
{
	unsigned int ranking[SESSION_SITES], count = 0;

	/* To wait at a condition or a barrier is its purpose, and no contention. */
	for (unsigned int i = 0; i < SESSION_SITES; i++)
		if (session->sites[i].objects && session->sites[i].type <= SEMAPHORE)
			ranking[count++] = i;
	qsort_r(ranking, count, sizeof(*ranking), most_contended_first, (void *)session->sites);

	if (rows && !count) {
		say("the program used no lock or semaphore of locklab's");
	} else if (rows) {
		rows = rows < count ? rows : count;
		say("the most contended locks (%u of %u):", rows, count);
		print_sites(session, ranking, rows);
	}
	if (rows && session->uncounted)
		say("%u objects are not counted: the module remembers only the latest that finished",
		    session->uncounted);
}
