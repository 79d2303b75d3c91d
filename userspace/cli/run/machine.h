/* SPDX-License-Identifier: GPL-2.0 */
/* What a run's figures depend on besides the lock. */
#ifndef LOCKLAB_MACHINE_H
#define LOCKLAB_MACHINE_H

#include <stdbool.h>
#include <sys/utsname.h>

struct machine {
	struct utsname system;
	unsigned int cpus;		/* that this process may use */
	unsigned int host_cores;	/* under a guest of ours; else 0 */
	bool emulated;
};

const struct machine *this_machine(void);

/* Counts round and round the CPUs that this process may use. */
int nth_allowed_cpu(unsigned int n);

static inline unsigned int cpus_used_by(unsigned int threads)
{
	return threads < this_machine()->cpus ? threads : this_machine()->cpus;
}

static inline bool has_more_cpus_than_cores(const struct machine *machine)
{
	return machine->host_cores && machine->cpus > machine->host_cores;
}

#endif /* LOCKLAB_MACHINE_H */
