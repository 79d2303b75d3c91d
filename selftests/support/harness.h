/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's test harness, with tests that run across kinds. One file a program includes it. */
#ifndef SUPPORT_HARNESS_H
#define SUPPORT_HARNESS_H

#include <kselftest_harness.h>

#include "actor.h"
#include "kinds.h"
#include "machine.h"
#include "option.h"

/* Emulated, on a debug kernel, on a busy host. */
#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT	120

typedef void kind_test(struct __test_metadata *, struct __fixture_variant_metadata *);

/* The harness's variants are fixed when it is compiled, and kinds are not. */
static inline void register_across_kinds(const char *name, kind_test *body,
					 bool (*group)(const struct locklab_kind *), int timeout)
{
	struct __fixture_metadata *fixture = calloc(1, sizeof(*fixture));
	struct __test_metadata *test = calloc(1, sizeof(*test));

	fixture->name = "kind";
	__register_fixture(fixture);
	*test = (struct __test_metadata){
		.name = name, .fn = body, .fixture = fixture, .termsig = -1, .timeout = timeout,
	};
	__register_test(test);

	for_each_kind(kind) {
		struct __fixture_variant_metadata *variant;

		if (!group(kind))
			continue;
		variant = calloc(1, sizeof(*variant));
		variant->name = kind->name;
		variant->data = kind;
		__register_fixture_variant(fixture, variant);
	}
}

/* Like TEST(), once for each kind that @group accepts. The body sees it as "kind". */
#define TEST_KINDS(group, name)							\
	static void name(struct __test_metadata *, const struct locklab_kind *);	\
	static void wrap_##name(struct __test_metadata *_metadata,		\
				struct __fixture_variant_metadata *variant)	\
	{									\
		if (!variant->data)						\
			fail("the module has no kind for " #group);		\
		if (!setjmp(_metadata->env))					\
			name(_metadata, variant->data);				\
		__test_check_assert(_metadata);					\
	}									\
	static void __attribute__((constructor)) register_##name(void)		\
	{									\
		register_across_kinds(#name, wrap_##name, group, TEST_TIMEOUT_DEFAULT);	\
	}									\
	static void name(struct __test_metadata *_metadata, const struct locklab_kind *kind)

/* An option that can make a test take any length of time, and so lifts the timeouts. */
static inline uint64_t take_long_option(int *argc, char **argv, const char *name, uint64_t usual)
{
	uint64_t value = take_option(argc, argv, name, usual);

	if (value <= usual)
		return value;
	for (struct __fixture_metadata *fixture = __fixture_list; fixture; fixture = fixture->next)
		for (struct __test_metadata *test = fixture->tests; test; test = test->next)
			test->timeout = 0;
	return value;
}

#endif /* SUPPORT_HARNESS_H */
