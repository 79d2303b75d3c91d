// SPDX-License-Identifier: GPL-2.0
/* Puts each of your locks through the same contention, and prints what happened. */
#include <stdio.h>

#include "driver.c"

static void try_lock(const char *name, int lock, unsigned int irq_rate_hz)
{
	struct locklab_stats stats;
	int error = 0;

	printf("%-18s", name);
	if (lock < 0) {
		puts("made no lock");
		return;
	}
	for (int round = 0; round < 5 && !error; round++)
		error = contend(lock, irq_rate_hz);
	if (error || locklab_stats(lock, &stats))
		puts(locklab_strerror(error ?: errno));
	else
		printf("%8llu%8llu%12llu%15llu%12llu\n", stats.acquisitions, stats.lost_updates,
		       stats.irq_acquisitions, stats.irq_deadlocks, stats.irq_off_ns / 1000);
}

int main(void)
{
	puts("LOCK                PASSES    LOST  IRQ PASSES  IRQ DEADLOCKS  IRQ OFF us");
	try_lock("interrupts only", interrupts_only_lock(), 1000);
	try_lock("self-deadlocking", self_deadlocking_lock(), 1000);
	try_lock("irqsave", irqsave_lock(), 1000);
	try_lock("threads only", threads_only_lock(), 0);
	return 0;
}
