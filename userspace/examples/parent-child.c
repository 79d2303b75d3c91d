// SPDX-License-Identifier: GPL-2.0
/*
 * A parent waits for its child, with a semaphore that starts at 0.
 *
 *	parent-child right
 *	parent-child starts-at-one	the semaphore is set up like a lock
 */
#include "stage.h"

static int done;
static int answer, answer_seen;

static void child(int unused)
{
	worst_moment();
	answer = 42;
	must(locklab_post(done));
}

static void parent(int unused)
{
	must(locklab_wait(done));
	answer_seen = answer;
}

int main(int argc, char **argv)
{
	bool starts_at_one = choose_form(argc, argv, "right", "starts-at-one");
	struct actor *slow;

	done = new_semaphore("done", starts_at_one ? 1 : 0);
	slow = start_and_pause("child", child, 0);
	start("parent", parent, 0);
	resume(slow);

	if (answer_seen != 42)
		wrong("the parent went on before the child had finished.\n"
		      "It took a permit that nobody had posted. Start the semaphore at 0.");
	puts("the parent waited, and read the child's answer");
	return 0;
}
