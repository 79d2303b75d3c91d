// SPDX-License-Identifier: GPL-2.0
/* The kernel path: each thread makes one ioctl, which does the looping. */
#include "crew.h"
#include "front/message.h"
#include "path.h"
#include "subject.h"
#include "table.h"

struct party {
	int handle;
	bool deadlocked;
};

static void kernel_vet(const struct job *job)
{
	const struct ll_kind *kind = &job->kind->declared;
	struct locklab_info info;

	subject_vet(job);
	if (locklab_info(&info))
		die("%s", locklab_strerror(errno));

	if ((job->config.context || job->run.irq_rate_hz) && job->run.hold_ns > info.max_atomic_ns)
		die("--hold %s is too long for interrupts or preemption to stay off. The limit is %s, the module's max_atomic_ns",
		    format_time(job->run.hold_ns), format_time(info.max_atomic_ns));
	if (job->run.irq_rate_hz > info.max_irq_rate_hz)
		die("--irq-rate %u is too high. The limit is %u, the module's max_irq_rate_hz",
		    job->run.irq_rate_hz, info.max_irq_rate_hz);
	if (job->run.irq_rate_hz && !(kind->flags & LOCKLAB_KIND_IRQ_SAFE))
		die("an interrupt handler cannot wait for %s. Leave --irq-rate out, or use a lock that never sleeps, such as spin or ticket",
		    kind->name);
	if (job->run.irq_rate_hz && kind->flags & LOCKLAB_KIND_PEER &&
	    job->config.context != LOCKLAB_CONTEXT_IRQ)
		die("an interrupt would really deadlock on %s, which has no way to back out. Add --context irq",
		    kind->name);
}

static void work(struct worker *worker)
{
	const struct job *job = worker->crew->job;
	struct party *party = worker->crew->context;
	struct locklab_run run = job->run;

	if (locklab_run(party->handle, &run)) {
		/* Another thread left first, and has the cause. */
		if (errno == ECANCELED)
			return;
		if (errno != EDEADLK)
			fail_trial("cannot run %s. %s", job->kind->declared.name,
				   locklab_strerror(errno));
		WRITE_ONCE(party->deadlocked, true);
	}
	worker->passes = run.passes;
	worker->elapsed_ns = run.elapsed_ns;
}

static void kernel_run(const struct job *job, struct outcome *outcome)
{
	/* Static, as threads may outlive the call. */
	static struct party party;
	static struct crew crew = { .work = work, .context = &party };

	party.handle = subject_create(job, 0);
	crew.job = job;
	crew_run(&crew, outcome);

	outcome->deadlocked = party.deadlocked;
	subject_read(party.handle, &outcome->stats);
	if (job->settings.level == LOCKLAB_LEVEL_OFF)
		crew_finish_stats(&crew, &outcome->stats);
	locklab_close(party.handle);
}

const struct path kernel_path = {
	.name		= "kernel",
	.origins	= FROM_ALGORITHMS | FROM_KERNEL_PEERS | FROM_MODULE,
	.in_kernel	= true,
	.vet		= kernel_vet,
	.run		= kernel_run,
};
