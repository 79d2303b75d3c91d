// SPDX-License-Identifier: GPL-2.0
/* Throttling: a semaphore with three permits lets three threads in at a time. */
#include "stage.h"

#define THREADS	8
#define LIMIT	3

static int room;
static atomic_int inside, served;

static void visit(int unused)
{
	must(locklab_wait(room));
	inside++;
	worst_moment();
	inside--;
	served++;
	must(locklab_post(room));
}

int main(void)
{
	struct actor *visitors[THREADS];

	room = new_semaphore("room", LIMIT);
	for (int i = 0; i < THREADS; i++)
		visitors[i] = start_and_pause("visitor", visit, i);

	for (int i = 0; i < THREADS; i++) {
		int left = THREADS - served;
		int64_t value;

		must(locklab_value(room, &value));
		printf("%d inside; the semaphore reads %d\n", inside, (int)value);
		if (inside != (left < LIMIT ? left : LIMIT))
			wrong("the room is not as full as its limit allows.");
		resume(visitors[i]);
	}
	printf("%d were served, never more than %d at a time\n", served, LIMIT);
	return 0;
}
