// SPDX-License-Identifier: GPL-2.0
#include "machine.h"
#include "team.h"

static unsigned int running;

struct actor *team_member(unsigned int index)
{
	static struct actor *team[TEAM_SIZE];

	if (!team[index]) {
		team[index] = new_thread();
		pin(team[index]->tid, index % online_cpus());
	}
	return team[index];
}

void begin_run(struct op op)
{
	running = op.run.threads ?: 1;
	for (int i = 0; i < running; i++)
		begin(team_member(i), op);
}

long finish_run(void)
{
	long error = 0, passes = 0;

	for (int i = 0; i < running; i++) {
		int result = finish(team_member(i));

		error = error ?: result;
		passes += team_member(i)->op.run.passes;
	}
	return error ?: passes;
}

long run_team(struct op op)
{
	begin_run(op);
	return finish_run();
}
