/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOCKLAB_PARTY_H
#define LOCKLAB_PARTY_H

#include "core/member.h"
#include "workloads/workload.h"

/* The threads of one run. Under the object's mutex, unless it says otherwise. */
struct ll_party {
	unsigned int threads;
	u32 irq_rate_hz;
	unsigned int arrived;
	unsigned int present;		/* the last to leave frees the party */
	bool canceled;
	atomic_t awake;			/* no lock */
	u64 start_ns;			/* set once, by the last to wake */
	u64 scratch[] ____cacheline_aligned;
};

/* One thread of a run, as the kernel runs it. */
struct ll_run {
	struct ll_runner runner;
	const struct ll_workload *workload;
	struct ll_member *member;
	struct ll_party *party;
	struct ll_interrupt *interrupt;	/* carried by the first thread, if asked for */
	u64 patience_ns;		/* what the cap leaves of a stretch for waiting */
};

int ll_party_join(struct ll_run *run, u32 irq_rate_hz);
int ll_party_start(struct ll_run *run, u64 deadline_ns);
void ll_party_leave(struct ll_run *run);

#endif /* LOCKLAB_PARTY_H */
