// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#if defined(__x86_64__) || defined(__i386__)
#include <cpuid.h>
#endif

#include "front/message.h"
#include "machine.h"

#define HYPERVISOR_LEAF	0x40000000

static cpu_set_t allowed;

static bool cpu_says_emulated(void)
{
	unsigned int name[4] = {};

#if defined(__x86_64__) || defined(__i386__)
	__cpuid(HYPERVISOR_LEAF, name[3], name[0], name[1], name[2]);
#endif
	return !strncmp((const char *)name, "TCGTCGTCGTCG", 12);
}

/* locklab-vm sets these in its guests. */
static unsigned long told(const char *variable)
{
	return strtoul(getenv(variable) ?: "", NULL, 10);
}

const struct machine *this_machine(void)
{
	static struct machine machine;

	if (machine.cpus)
		return &machine;
	if (uname(&machine.system) || sched_getaffinity(0, sizeof(allowed), &allowed))
		die("cannot tell which CPUs there are: %s", strerror(errno));
	machine.cpus = CPU_COUNT(&allowed);
	machine.host_cores = told("LOCKLAB_HOST_CORES");
	machine.emulated = told("LOCKLAB_EMULATED") || cpu_says_emulated();
	return &machine;
}

int nth_allowed_cpu(unsigned int n)
{
	int cpu = 0;

	n %= this_machine()->cpus;
	while (!CPU_ISSET(cpu, &allowed) || n--)
		cpu++;
	return cpu;
}
