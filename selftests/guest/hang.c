// SPDX-License-Identifier: GPL-2.0
/* "locklab stats" says why a program hangs, and does not say so of one that is only slow. */
#include "support/harness.h"
#include "support/shell.h"

static struct actor *thread_named(const char *name)
{
	struct actor *actor = new_thread();

	pthread_setname_np(actor->thread, name);
	return actor;
}

static int object_named(const char *kind, const char *name, uint32_t flags)
{
	return must(call(create_op(kind, name, (struct locklab_create){ .flags = flags })));
}

static const char *stats_of(int handle, const char *options)
{
	return output_of("locklab stats %llu %s", stats(handle).object.id, options);
}

TEST(waiters_are_listed_in_order_of_arrival)
{
	struct actor *late = thread_named("late"), *early = thread_named("early");
	struct actor *holder = thread_named("holder");
	int lock = object_named("park", "door", 0);
	const char *said;

	/* So that neither the tids nor the rows are in that order already. */
	must(perform(late, LOCK(lock)));
	must(perform(late, UNLOCK(lock)));
	must(perform(holder, LOCK(lock)));
	block(early, LOCK(lock));
	block(late, LOCK(lock));

	said = stats_of(lock, "");
	EXPECT_CONTAINS(said, text("'door' (park, id %llu)\n  held by holder (%d)\n  1. early (%d), ",
				   stats(lock).object.id, holder->tid, early->tid));
	EXPECT_CONTAINS(said, text("\n  2. late (%d), ", late->tid));
	EXPECT_EQ(NULL, strstr(said, "Deadlock"));
	EXPECT_STREQ("[\"holder\",\"early\",\"late\",0]\n",
		     stats_of(lock, "--json | jq -c '[(.queues[] | .holders[], .waiters[]).comm, (.cycles | length)]'"));
}

TEST(cycle_is_named_by_thread_and_lock_without_those_behind_it)
{
	struct actor *behind = thread_named("behind"), *reader = thread_named("reader");
	struct actor *writer = thread_named("writer");
	int table = object_named("rwlock", "table", LOCKLAB_CREATE_ALLOW_DEADLOCK);
	int log = object_named("park", "log", LOCKLAB_CREATE_ALLOW_DEADLOCK);
	int other = object_named("park", "other", 0);
	const char *said;

	must(call(READ_LOCK(table)));
	must(perform(reader, READ_LOCK(table)));
	must(perform(writer, LOCK(log)));
	block(behind, LOCK(log));
	block(reader, LOCK(log));
	block(writer, LOCK(table));
	WAIT_UNTIL(thread_row(table, writer->tid).state == LOCKLAB_THREAD_SLEEPING);

	said = output_of("locklab stats");
	EXPECT_CONTAINS(said, "Deadlock: each of these 2 threads");
	EXPECT_STREQ("true\n", stats_of(log, "--json | jq .cycles[].proven"));
	EXPECT_CONTAINS(said, text("reader (%d) holds 'table' and waits for 'log'\n", reader->tid));
	EXPECT_CONTAINS(said, text("writer (%d) holds 'log' and waits for 'table'\n", writer->tid));
	EXPECT_STREQ("[[\"reader table log\",\"writer log table\"]]\n",
		     stats_of(log, "--json | jq -c '[.cycles[].threads | map([.comm, .holds.name, .waits_for.name] | join(\" \")) | sort]'"));
	EXPECT_EQ(NULL, strstr(stats_of(other, ""), "Deadlock"));
}

TEST(cycle_that_a_deadline_will_end_is_no_deadlock)
{
	struct actor *timed = thread_named("timed"), *patient = thread_named("patient");
	int a = object_named("park", "a", LOCKLAB_CREATE_ALLOW_DEADLOCK);
	int b = object_named("park", "b", LOCKLAB_CREATE_ALLOW_DEADLOCK);
	int c = object_named("park", "c", LOCKLAB_CREATE_ALLOW_DEADLOCK);
	int d = object_named("park", "d", LOCKLAB_CREATE_ALLOW_DEADLOCK);
	struct actor *third = new_thread(), *fourth = new_thread();
	const char *said;

	/* A real one, which has nothing to do with a. */
	must(perform(third, LOCK(c)));
	must(perform(fourth, LOCK(d)));
	block(third, LOCK(d));
	block(fourth, LOCK(c));

	must(perform(timed, LOCK(a)));
	must(perform(patient, LOCK(b)));
	block(timed, within(1000 * SEC, LOCK(b)));
	block(patient, LOCK(a));

	said = stats_of(a, "");
	EXPECT_CONTAINS(said, "Circular wait: each of these 2 threads");
	EXPECT_CONTAINS(said, "holds 'a' and waits for 'b', until a deadline\n");
	EXPECT_CONTAINS(said, "holds 'b' and waits for 'a'\n");
	EXPECT_STREQ("false\n", stats_of(a, "--json | jq .cycles[].proven"));
	EXPECT_STREQ("timed\n", stats_of(a, "--json | jq -r '.cycles[].threads[] | select(.has_deadline).comm'"));
}

/* The bounded buffer's classic mistake: waiting for an item with the lock in hand. */
TEST(standstill_is_claimed_only_once_no_user_is_left_to_post)
{
	struct actor *consumer = thread_named("consumer"), *producer = thread_named("producer");
	int items = object_named("semaphore", "items", 0), lock = object_named("park", "buffer", 0);
	const char *said;

	must(perform(producer, POST(items)));
	must(perform(consumer, WAIT(items)));
	must(perform(consumer, LOCK(lock)));
	block(consumer, WAIT(items));
	WAIT_UNTIL(thread_row(items, consumer->tid).waiting_ns > SEC);

	said = stats_of(items, "");
	EXPECT_CONTAINS(said, text("also used by producer (%d)\n", producer->tid));
	EXPECT_EQ(NULL, strstr(said, "Standstill"));

	block(producer, LOCK(lock));
	said = stats_of(items, "");
	EXPECT_CONTAINS(said, "Standstill:");
	EXPECT_CONTAINS(said, text("consumer (%d) waits for the semaphore 'items' while it holds 'buffer'\n",
				   consumer->tid));
	EXPECT_STREQ("[\"consumer items\",\"producer buffer\"]\n",
		     stats_of(items, "--json | jq -c '.standstill | map(.comm + \" \" + .waits_for.name) | sort'"));
}

TEST(create_can_allow_deadlock)
{
	int lock;

	output_of("locklab create %s --kind park --allow-deadlock", own_name());
	lock = must(call(OPEN(own_name())));
	EXPECT_TRUE(stats(lock).object.flags & LOCKLAB_OBJECT_ALLOW_DEADLOCK);
	must(call(REMOVE(own_name())));
}

TEST_HARNESS_MAIN
