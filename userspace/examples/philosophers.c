// SPDX-License-Identifier: GPL-2.0
/*
 * Dijkstra's dining philosophers. Each takes the lower-numbered fork first, so
 * no circle of waiters can form.
 *
 *	philosophers right
 *	philosophers left-first		the kernel refuses the wait that closes the circle
 *	philosophers left-first --hang 60	it does not; see "locklab stats" meanwhile
 */
#include "stage.h"

#define SEATS	5
#define MEALS	10

static const char *const names[SEATS] = { "Aristotle", "Confucius", "Hypatia", "Kant", "Plato" };
static struct actor *philosophers[SEATS];
static int forks[SEATS];
static bool left_first;
static atomic_bool eating[SEATS];

/* Who holds what comes from the kernel's records. */
static void show_table(void)
{
	for (int seat = 0; seat < SEATS; seat++)
		for (int i = 0; i < SEATS; i++)
			if (actor_is(philosophers[seat], LOCKLAB_THREAD_HOLDING, forks[i]))
				printf("%s (thread %u) holds fork-%d and wants fork-%d\n",
				       names[seat], philosophers[seat]->tid, i, (i + 1) % SEATS);
}

static void explain(void)
{
	wrong("deadlock. Each holds the left fork, and waits for the right one.\n"
	      "Take the forks in one order, and the circle cannot close.");
}

static void take(int number)
{
	int result = locklab_lock(forks[number]);

	if (result < 0 && errno == EDEADLK) {
		show_table();
		printf("the kernel refused fork-%d to %s: EDEADLK\n", number, this_actor->name);
		explain();
	}
	must(result);
}

static void dine(int seat)
{
	int left = seat, right = (seat + 1) % SEATS;
	int first = left_first || left < right ? left : right;
	int second = first == left ? right : left;

	for (int meal = 0; meal < MEALS; meal++) {
		take(first);
		worst_moment();
		take(second);

		eating[seat] = true;
		if (eating[(seat + 1) % SEATS] || eating[(seat + SEATS - 1) % SEATS])
			wrong("two neighbours ate with one fork.");
		eating[seat] = false;

		must(locklab_unlock(forks[second]));
		must(locklab_unlock(forks[first]));
	}
}

static unsigned int parse_seconds(const char *text)
{
	char *end;
	long seconds = strtol(text, &end, 10);

	if (*end || seconds < 1 || seconds > 3600)
		errx(2, "--hang takes a number of seconds, from 1 to 3600");
	return seconds;
}

int main(int argc, char **argv)
{
	struct locklab_create options = { 0 };
	unsigned int hang = 0;

	if (argc > 2 && !strcmp(argv[argc - 2], "--hang")) {
		hang = parse_seconds(argv[argc - 1]);
		options.flags = LOCKLAB_CREATE_ALLOW_DEADLOCK;
		argc -= 2;
	}
	left_first = choose_form(argc, argv, "right", "left-first");

	for (int i = 0; i < SEATS; i++) {
		char name[16];

		snprintf(name, sizeof(name), "fork-%d", i);
		forks[i] = on_stage(locklab_create_with("park", name, &options));
	}
	for (int seat = 0; seat < SEATS; seat++)
		philosophers[seat] = start_and_pause(names[seat], dine, seat);
	for (int seat = 0; seat < SEATS; seat++)
		resume(philosophers[seat]);

	if (anyone_stuck()) {
		show_table();
		printf("hanging for %u s: look with \"locklab stats\"\n", hang);
		fflush(stdout);
		sleep(hang);
		explain();
	}
	printf("%d philosophers ate %d meals each\n", SEATS, MEALS);
	return 0;
}
