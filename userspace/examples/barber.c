// SPDX-License-Identifier: GPL-2.0
/*
 * Dijkstra's sleeping barber. He sleeps until a customer comes, and a customer
 * who finds every chair taken walks away.
 */
#include "stage.h"

#define CHAIRS		3
#define CUSTOMERS	6

static int mutex, customers, barber_ready, haircut_done;
static int waiting;
static atomic_int served, turned_away;

static void barber(int unused)
{
	for (;;) {
		must(locklab_wait(customers));
		must(locklab_wait(mutex));
		waiting--;
		must(locklab_post(barber_ready));
		must(locklab_post(mutex));
		worst_moment();		/* a long haircut */
		must(locklab_post(haircut_done));
	}
}

static void customer(int unused)
{
	must(locklab_wait(mutex));
	if (waiting == CHAIRS) {
		turned_away++;
		must(locklab_post(mutex));
		return;
	}
	waiting++;
	must(locklab_post(customers));
	must(locklab_post(mutex));
	must(locklab_wait(barber_ready));
	must(locklab_wait(haircut_done));
	served++;
}

int main(void)
{
	struct actor *figaro;

	mutex = new_semaphore("mutex", 1);
	customers = new_semaphore("customers", 0);
	barber_ready = new_semaphore("barber-ready", 0);
	haircut_done = new_semaphore("haircut-done", 0);

	/* They all come during the first one's haircut. */
	figaro = start_and_pause("barber", barber, 0);
	for (int i = 0; i < CUSTOMERS; i++)
		start("customer", customer, i);
	resume(figaro);

	printf("%d had a haircut, and %d found no chair\n", served, turned_away);
	if (served != CHAIRS + 1 || served + turned_away != CUSTOMERS)
		wrong("the shop holds %d, and each of them should be served.", CHAIRS + 1);
	return 0;
}
