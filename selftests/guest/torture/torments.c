// SPDX-License-Identifier: GPL-2.0
/* What the director does to the workers. Each torment is over when it returns. */
#include "torture.h"

static struct worker *any_worker(void)
{
	return &this_round->workers[below(this_round->count)];
}

static void send_signals(void)
{
	for (int i = 0; i < 8; i++) {
		struct worker *worker = any_worker();

		tgkill(worker->pid, worker->tid, one_in(2) ? SIG_INTERRUPT : SIG_RESTART);
		usleep(below(300));
	}
}
TORMENT(signals, .inflict = send_signals);

static void stop_and_continue(void)
{
	pid_t pid = any_worker()->pid;

	kill(pid, SIGSTOP);
	usleep(below(2000));
	kill(pid, SIGCONT);
}
TORMENT(stop, .inflict = stop_and_continue);

static void spin_in_real_time(void)
{
	pid_t tid = any_worker()->tid;

	must(set_realtime(tid, 1));
	usleep(below(3000));
	must(set_realtime(tid, 0));
}
TORMENT(realtime, .inflict = spin_in_real_time);

static void read_and_reset(void)
{
	if (!read_file(DEBUGFS "/summary") || !read_file(DEBUGFS "/waiters"))
		fail("reading debugfs: %m");
	/* Seldom, since it also wipes the verdict of the runs so far. */
	if (one_in(4))
		must(call(RESET(this_round->handle)));
}
TORMENT(statistics, .inflict = read_and_reset);

static void take_a_cpu_away(void)
{
	replug_cpu();
}
TORMENT(hotplug, .inflict = take_a_cpu_away, .rarity = 32);

static void order_and_wait(enum order order)
{
	this_round->order = order;
	WAIT_UNTIL(this_round->order == NO_ORDER);
}

static void order_fork(void)
{
	order_and_wait(FORK);
}
TORMENT(fork, .inflict = order_fork, .rarity = 2);

static struct worker *the_doomed(void)
{
	for_each_worker(worker)
		if (worker->doomed)
			return worker;
	return NULL;
}

static void order_thread_exit(void)
{
	order_and_wait(EXIT_THREAD);
}
TORMENT(thread_exit, .inflict = order_thread_exit, .lethal = true);

static void order_end(enum order order, int status)
{
	this_round->order = order;
	WAIT_UNTIL(the_doomed());
	replace(the_doomed(), status);
	this_round->order = NO_ORDER;
}

static void order_exec(void)
{
	order_end(EXEC, 0);
}
TORMENT(exec, .inflict = order_exec, .lethal = true, .rarity = 3);

static void kill_holder(void)
{
	order_end(DIE, 128 + SIGKILL);
}
TORMENT(kill_holder, .inflict = kill_holder, .lethal = true);

/* One stays inside, so that waiters gather. If none does, any worker will do. */
static void kill_waiter(void)
{
	struct worker *victim;
	bool waiting = false;

	this_round->order = STAY;
	WAIT_UNTIL(this_round->order == OBEYING);
	for (int i = 0; i < 8 && !waiting; i++) {
		usleep(200);
		victim = any_worker();
		waiting = is_waiting(victim);
	}
	this_round->deaths++;
	victim->doomed = true;
	kill(victim->pid, SIGKILL);
	this_round->order = NO_ORDER;
	replace(victim, 128 + SIGKILL);
	toll->waiters += waiting;
	toll->others += !waiting;
}
TORMENT(kill_waiter, .inflict = kill_waiter, .lethal = true);
