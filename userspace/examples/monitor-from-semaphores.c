// SPDX-License-Identifier: GPL-2.0
/*
 * A Hoare monitor built from semaphores, around a bounded buffer. A signaller
 * waits on the urgent semaphore, which goes before the door.
 *
 *	monitor-from-semaphores right
 *	monitor-from-semaphores no-waiter	a signal posts even if nobody waits
 */
#include "ring.h"

struct condition {
	int semaphore;
	int waiters;
};

static int door;
static struct condition urgent, not_full, not_empty;
static bool signals_nobody;

static void leave(void)
{
	must(locklab_post(urgent.waiters ? urgent.semaphore : door));
}

static void wait_for(struct condition *condition)
{
	condition->waiters++;
	leave();
	must(locklab_wait(condition->semaphore));
	condition->waiters--;
}

static void hand_over(struct condition *condition)
{
	if (!condition->waiters && !signals_nobody)
		return;
	urgent.waiters++;
	must(locklab_post(condition->semaphore));
	must(locklab_wait(urgent.semaphore));
	urgent.waiters--;
}

static void produce(int me)
{
	for (int i = 0; i < ITEMS; i++) {
		must(locklab_wait(door));
		if (ring_count() == SLOTS)
			wait_for(&not_full);
		ring_put(me * ITEMS + i);
		hand_over(&not_empty);
		leave();
	}
}

static void consume(int unused)
{
	for (int i = 0; i < ITEMS; i++) {
		must(locklab_wait(door));
		if (!ring_count())
			wait_for(&not_empty);
		ring_take();
		hand_over(&not_full);
		leave();
	}
}

int main(int argc, char **argv)
{
	signals_nobody = choose_form(argc, argv, "right", "no-waiter");
	door = new_semaphore("door", 1);
	urgent.semaphore = new_semaphore("urgent", 0);
	not_full.semaphore = new_semaphore("not-full", 0);
	not_empty.semaphore = new_semaphore("not-empty", 0);

	start("producer-0", produce, 0);
	start("producer-1", produce, 1);
	start("consumer-0", consume, 0);
	start("consumer-1", consume, 1);

	if (anyone_stuck())
		wrong("deadlock. The signaller handed the monitor to a waiter that is not there.\n"
		      "A semaphore remembers a post; a condition must forget a signal.");
	return ring_check(2);
}
