// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <unistd.h>

#include "progress.h"

static int width;

void progress_clear(void)
{
	if (width > 0)
		fprintf(stderr, "\r%*s\r", width, "");
	width = 0;
}

void progress_show(unsigned long states, unsigned int depth, size_t bytes)
{
	if (isatty(STDERR_FILENO))
		width = fprintf(stderr, "\rSearching: %lu states, %u steps deep, %zu MiB", states, depth,
				bytes >> 20);
}
