/* SPDX-License-Identifier: GPL-2.0 */
/* Running the locklab command from a test that has actors to give it something to show. */
#ifndef SUPPORT_SHELL_H
#define SUPPORT_SHELL_H

/* What a shell command prints. The test fails if the command does. */
const char *output_of(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* printf(), into memory that lasts as long as the test. */
const char *text(const char *format, ...) __attribute__((format(printf, 1, 2)));

#define EXPECT_CONTAINS(whole, part) do {					\
	const char *__whole = (whole), *__part = (part);			\
										\
	EXPECT_NE(NULL, strstr(__whole, __part))				\
		TH_LOG("expected to find:\n%s\nin:\n%s", __part, __whole);	\
} while (0)

#endif /* SUPPORT_SHELL_H */
