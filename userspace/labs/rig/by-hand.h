/* SPDX-License-Identifier: GPL-2.0 */
/* Stands in for the grader's test.h, so that a student can make the same checks one by one. */
#ifndef BY_HAND_H
#define BY_HAND_H

#include <err.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

struct test {
	const char *name;
	void (*run)(void);
};

static inline __attribute__((format(printf, 2, 3))) void require(bool condition, const char *fmt, ...)
{
	va_list arguments;

	va_start(arguments, fmt);
	if (!condition)
		verrx(1, fmt, arguments);
	va_end(arguments);
}

static inline int run_test(const struct test *tests, const char *name)
{
	while (tests->name && strcmp(tests->name, name))
		tests++;
	if (!tests->name)
		errx(2, "there is no check '%s'. Give no argument for a list", name);
	tests->run();
	printf("%s: passed, unless a report of the kernel's follows.\n", name);
	return 0;
}

#endif /* BY_HAND_H */
