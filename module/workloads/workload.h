/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Workloads: what one pass of a run does, and the invariant that it judges.
 *
 * There is one for each family, and like the algorithms they are written once.
 * The kernel's run, native threads and threads that make an ioctl for each
 * operation all loop over the same pass, so their figures can be compared.
 */
#ifndef LOCKLAB_WORKLOAD_H
#define LOCKLAB_WORKLOAD_H

#include "measure/meter.h"

struct ll_runner;

/* The lock that goes with a cond. A wait returns holding it, unless it gives up. */
struct ll_cond_lock {
	bool (*lock)(struct ll_runner *runner);
	void (*unlock)(struct ll_runner *runner);
	bool (*wait)(struct ll_runner *runner);
};

/*
 * A hold goes by the clock on the wall. A think stands for work, so it makes no
 * progress while its thread is preempted.
 */
enum ll_clock { LL_WALL_TIME, LL_CPU_TIME };

/* A busy thread looks at the clock far more often than this, even under emulation. */
#define LL_LONGEST_STRIDE_NS	(50 * NSEC_PER_USEC)

struct ll_stopwatch {
	enum ll_clock clock;
	u64 looked_ns;
	u64 spent_ns;
};

/*
 * Asking the scheduler for CPU time would cost more than a short think. But a
 * long gap between two looks shows that the thread was off its CPU. The gap
 * still counts for a moment, so that a think ends on the slowest machine too.
 */
static inline u64 ll_stopwatch_read(struct ll_stopwatch *watch)
{
	u64 stride_ns = ktime_get_ns() - watch->looked_ns;

	watch->looked_ns += stride_ns;
	if (unlikely(stride_ns > LL_LONGEST_STRIDE_NS) && watch->clock == LL_CPU_TIME)
		stride_ns = NSEC_PER_USEC;
	watch->spent_ns += stride_ns;
	return watch->spent_ns;
}

/* One thread of a run. */
struct ll_runner {
	const struct ll_kind *kind;
	const struct ll_config *config;
	struct ll_state *state;
	struct ll_thread *me;
	struct ll_meter *meter;
	const struct ll_cond_lock *cond_lock;	/* NULL: the workload brings its own */
	/* From the platform: stay busy for @ns of @clock, or until the run must end. */
	void (*stay_busy)(struct ll_runner *runner, u64 ns, enum ll_clock clock);
	void *scratch;			/* shared by the run's threads; starts as zeros */
	unsigned int index;		/* below @threads */
	unsigned int threads;
	unsigned int read_percent;
	u64 hold_ns;
	u64 iterations;			/* passes to make; U64_MAX in a timed run */
	u64 passes;			/* made so far; the loop counts them */
	u64 updates;			/* of the arena's counter; the pass counts them */
	unsigned int stage;		/* how far a pass that gave up had come */
	bool random_think;
};

struct ll_workload {
	/* One pass. False if a wait gave up: the next call then goes on with the same pass. */
	bool (*pass)(struct ll_runner *runner);

	/*
	 * If set, the threads have roles, and only one run may use the object
	 * at a time. Returns the size of their scratch memory.
	 */
	size_t (*scratch_size)(unsigned int threads);

	/* Optional: why this object cannot be run by @threads, or NULL. */
	const char *(*objection)(const struct ll_config *config, unsigned int threads);

	/*
	 * Optional: called by each thread before its first pass, and by the
	 * last thread to finish after its last one. Neither may wait.
	 */
	void (*begin)(struct ll_runner *runner);
	void (*end)(struct ll_runner *runner);
};

const struct ll_workload *ll_workload_of(const struct ll_kind *kind,
					 const struct ll_config *config);

static inline void ll_hold(struct ll_runner *runner)
{
	if (runner->hold_ns)
		runner->stay_busy(runner, runner->hold_ns, LL_WALL_TIME);
}

/*
 * With equal times, threads fall into step and may never meet. A random time is
 * a hash of the thread and the pass: it needs no state, and a run can be repeated.
 */
static inline void ll_think(struct ll_runner *runner, u64 mean_ns)
{
	u64 ns = mean_ns;

	if (runner->random_think) {
		const u64 golden_ratio = 0x9e3779b97f4a7c15;
		u64 hash = (runner->passes * runner->threads + runner->index) * golden_ratio;
		u64 draw = (hash ^ hash >> 32) * golden_ratio >> 48;

		/* mean_ns * draw / 2^15, in two parts so that it does not overflow. */
		ns = (mean_ns >> 15) * draw + (((mean_ns & 0x7fff) * draw + 0x4000) >> 15);
	}
	runner->stay_busy(runner, ns, LL_CPU_TIME);
}

/* Load first and store last, so that any overlap loses a real update. */
static __always_inline void ll_critical_section(struct ll_runner *runner)
{
	struct ll_arena *arena = runner->meter->arena;
	u64 count = READ_ONCE(arena->counter);

	ll_meter_enter(runner->meter);
	ll_hold(runner);
	ll_meter_exit(runner->meter);
	WRITE_ONCE(arena->counter, count + 1);
	runner->updates++;
}

static __always_inline bool ll_lock_pass(struct ll_runner *runner)
{
	if (!runner->kind->lock(runner->state, runner->me))
		return false;
	ll_critical_section(runner);
	runner->kind->unlock(runner->state, runner->me);
	/* If the unlock spun, that is no part of the next wait. */
	ll_meter_end_wait(runner->meter);
	return true;
}

extern const struct ll_workload ll_lock_workload, ll_atomic_workload;
extern const struct ll_workload ll_one_permit_workload, ll_permits_workload;
extern const struct ll_workload ll_rwlock_workload, ll_cond_workload, ll_monitor_workload;
extern const struct ll_workload ll_barrier_workload, ll_event_counter_workload;
extern const struct ll_workload ll_mailbox_workload;

/* A lock's pass is so short that one more call would blur the differences between locks. */
static __always_inline bool ll_pass(const struct ll_workload *workload, struct ll_runner *runner)
{
	return likely(workload == &ll_lock_workload) ? ll_lock_pass(runner) : workload->pass(runner);
}

#endif /* LOCKLAB_WORKLOAD_H */
