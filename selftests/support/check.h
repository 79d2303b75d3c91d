/* SPDX-License-Identifier: GPL-2.0 */
/* Failing and waiting, for code that the harness's ASSERT macros cannot reach. */
#ifndef SUPPORT_CHECK_H
#define SUPPORT_CHECK_H

#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <unistd.h>

#define USEC	1000ULL
#define MSEC	(1000 * USEC)
#define SEC	(1000 * MSEC)

/* Only a test that has already failed waits this long. */
#define PATIENCE	(30 * SEC)

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(array)	(sizeof(array) / sizeof((array)[0]))
#endif

/* Say why, and end this process as a failed test. */
#define fail(...)	fail_at(__FILE__, __LINE__, __VA_ARGS__)

_Noreturn void fail_at(const char *file, int line, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/* A KTAP comment, written at once. */
void note(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The result of a step that has to work. It gives a negative errno if not. */
#define must(step) ({							\
	__auto_type __result = (step);					\
									\
	if (__result < 0)						\
		fail("%s: %s", #step, strerrorname_np(-__result));	\
	__result;							\
})

/* A C library call's result in the same form. */
static inline long or_errno(long result)
{
	return result < 0 ? -errno : result;
}

uint64_t now(void);

/* Sleep a little, and longer the longer it has been. False when patience has run out. */
bool nap(uint64_t since);

#define WAIT_UNTIL(state) do {						\
	uint64_t __since = now();					\
									\
	while (!(state))						\
		if (!nap(__since))					\
			fail("never reached: %s", #state);		\
} while (0)

#endif /* SUPPORT_CHECK_H */
