// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <sched.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "machine.h"

static int open_formatted(int flags, const char *format, va_list args)
{
	char path[PATH_MAX];

	vsnprintf(path, sizeof(path), format, args);
	return open(path, flags);
}

char *read_file(const char *path, ...)
{
	static __thread char *text;
	const size_t chunk = 16384;
	size_t length = 0;
	va_list args;
	ssize_t got;
	int fd;

	va_start(args, path);
	fd = open_formatted(O_RDONLY, path, args);
	va_end(args);
	if (fd < 0)
		return NULL;

	do {
		text = realloc(text, length + chunk + 1);
		got = read(fd, text + length, chunk);
		length += got;
	} while (got > 0);
	close(fd);
	if (got < 0)
		return NULL;
	text[length] = '\0';
	return text;
}

int write_file(const char *text, const char *path, ...)
{
	va_list args;
	int fd, result;

	va_start(args, path);
	fd = open_formatted(O_WRONLY, path, args);
	va_end(args);
	if (fd < 0)
		return -errno;

	result = or_errno(write(fd, text, strlen(text)));
	close(fd);
	return result < 0 ? result : 0;
}

uint64_t number_in(const char *text, const char *key)
{
	size_t length = strlen(key);

	for (const char *line = text; line; line = strchr(line, '\n')) {
		line += *line == '\n';
		if (!strncmp(line, key, length) && (line[length] == ':' || line[length] == ' '))
			return strtoull(line + length + 1, NULL, 10);
	}
	fail("no line for '%s'", key);
}

int set_parameter(const char *name, uint64_t value)
{
	char text[32];

	snprintf(text, sizeof(text), "%" PRIu64, value);
	return write_file(text, PARAMETERS "/%s", name);
}

unsigned int online_cpus(void)
{
	return sysconf(_SC_NPROCESSORS_ONLN);
}

void pin(pid_t tid, unsigned int cpu)
{
	cpu_set_t set;

	CPU_ZERO(&set);
	CPU_SET(cpu, &set);
	must(or_errno(sched_setaffinity(tid, sizeof(set), &set)));
}

int set_realtime(pid_t tid, int priority)
{
	struct sched_param parameter = { .sched_priority = priority };
	int policy = priority ? SCHED_FIFO : SCHED_OTHER;

	return or_errno(sched_setscheduler(tid, policy | SCHED_RESET_ON_FORK, &parameter));
}

bool replug_cpu(void)
{
	if (write_file("0", "/sys/devices/system/cpu/cpu1/online"))
		return false;
	must(write_file("1", "/sys/devices/system/cpu/cpu1/online"));
	return true;
}
