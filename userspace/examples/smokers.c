// SPDX-License-Identifier: GPL-2.0
/*
 * Patil's cigarette smokers. Each smoker has one of three ingredients, and an
 * agent lays out the other two. As in Parnas's solution, a pusher for each
 * ingredient notes what is on the table, and wakes the one smoker it suits.
 *
 *	smokers right
 *	smokers grab	no pushers: each smoker grabs the ingredients one by one
 */
#include "stage.h"

#define KINDS	3
#define ROUNDS	30

static const char *const ingredients[KINDS] = { "tobacco", "paper", "matches" };
static const char *const smokers[KINDS] = { "has-tobacco", "has-paper", "has-matches" };
static int laid_out[KINDS], turn[KINDS], table_clear, mutex;
static int on_table = -1;
static bool grab;
static atomic_int smoked[KINDS];

static void agent(int unused)
{
	for (int round = 0; round < ROUNDS; round++) {
		must(locklab_post(laid_out[(round + 1) % KINDS]));
		must(locklab_post(laid_out[(round + 2) % KINDS]));
		must(locklab_wait(table_clear));
	}
}

static void pusher(int ingredient)
{
	for (int i = 0; i < ROUNDS / KINDS * 2; i++) {
		must(locklab_wait(laid_out[ingredient]));
		must(locklab_wait(mutex));
		if (on_table < 0) {
			on_table = ingredient;
		} else {
			/* 0 + 1 + 2, less the two that are here, is the third. */
			must(locklab_post(turn[3 - on_table - ingredient]));
			on_table = -1;
		}
		must(locklab_post(mutex));
	}
}

static void smoker(int has)
{
	for (int i = 0; i < ROUNDS / KINDS; i++) {
		if (grab) {
			must(locklab_wait(laid_out[(has + 1) % KINDS]));
			must(locklab_wait(laid_out[(has + 2) % KINDS]));
		} else {
			must(locklab_wait(turn[has]));
		}
		smoked[has]++;
		must(locklab_post(table_clear));
	}
}

int main(int argc, char **argv)
{
	grab = choose_form(argc, argv, "right", "grab");
	mutex = new_semaphore("mutex", 1);
	table_clear = new_semaphore("table-clear", 0);
	for (int i = 0; i < KINDS; i++) {
		laid_out[i] = new_semaphore(ingredients[i], 0);
		turn[i] = new_semaphore(smokers[i], 0);
	}
	for (int i = 0; i < KINDS; i++) {
		start(smokers[i], smoker, i);
		if (!grab)
			start("pusher", pusher, i);
	}
	start("agent", agent, 0);

	if (anyone_stuck())
		wrong("deadlock. Two smokers took one ingredient each.\n"
		      "A thread cannot wait for two semaphores at once.");
	printf("they smoked %d, %d and %d times\n", smoked[0], smoked[1], smoked[2]);
	return 0;
}
