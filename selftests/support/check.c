// SPDX-License-Identifier: GPL-2.0
#include <kselftest.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/param.h>
#include <time.h>

#include "check.h"

void note(const char *format, ...)
{
	char text[1024];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	dprintf(STDOUT_FILENO, "# %s\n", text);
}

void fail_at(const char *file, int line, const char *format, ...)
{
	char text[1024];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	note("%s:%d: %s", file, line, text);
	_exit(KSFT_FAIL);
}

uint64_t now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * SEC + time.tv_nsec;
}

bool nap(uint64_t since)
{
	uint64_t waited = now() - since;

	usleep(100 + MIN(waited / 8, 5 * MSEC) / USEC);
	return waited < PATIENCE;
}
