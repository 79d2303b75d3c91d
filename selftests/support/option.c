// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "option.h"

uint64_t take_option(int *argc, char **argv, const char *name, uint64_t otherwise)
{
	for (int i = 1; i < *argc; i++) {
		const char *text = argv[i + 1] ?: "";
		uint64_t number;
		char *end;

		if (strcmp(argv[i], name))
			continue;
		errno = 0;
		number = strtoull(text, &end, 10);
		if (!isdigit(*text) || *end || errno)
			errx(2, "%s takes a whole number, not '%s'", name, text);
		*argc -= 2;
		memmove(&argv[i], &argv[i + 2], (*argc - i + 1) * sizeof(*argv));
		return number;
	}
	return otherwise;
}
