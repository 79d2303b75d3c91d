// SPDX-License-Identifier: GPL-2.0
/* The functions that a litmus test may call. Most are the platform's, under the same name. */
#include <stdlib.h>

#include "expressions.h"
#include "front/message.h"

#define MAX_ARGUMENTS	3

enum {
	LOADS	= 1,	/* and returns a value */
	STORES	= 2,
	ACQUIRES = 4,
	FORMS	= 8,	/* it also comes with _acquire, _release and _relaxed */
	UPDATES	= LOADS | STORES | ACQUIRES,
};

struct function {
	const char *name;
	/* A letter for each: v is a value, x a variable, p a pointer, a one to an atomic_t. */
	const char *arguments;
	unsigned int does;
	const char *spelt;	/* if the program calls it something else */
};

static const struct function functions[] = {
	{ "READ_ONCE", "x", LOADS, NULL },
	{ "WRITE_ONCE", "xv", STORES, NULL },
	{ "smp_load_acquire", "p", LOADS | ACQUIRES, NULL },
	{ "smp_store_release", "pv", STORES, NULL },
	{ "smp_store_mb", "xv", STORES, NULL },
	/* These need nothing of RCU. */
	{ "rcu_dereference", "x", LOADS, "READ_ONCE" },
	{ "lockless_dereference", "x", LOADS, "READ_ONCE" },
	{ "rcu_assign_pointer", "xv", STORES, "ASSIGN_POINTER" },

	{ "smp_mb", "", 0, NULL },
	{ "smp_rmb", "", 0, NULL },
	{ "smp_wmb", "", 0, NULL },
	{ "smp_mb__before_atomic", "", 0, NULL },
	{ "smp_mb__after_atomic", "", 0, NULL },
	{ "smp_mb__after_spinlock", "", 0, NULL },
	{ "smp_mb__after_unlock_lock", "", 0, NULL },
	{ "smp_acquire__after_ctrl_dep", "", 0, NULL },
	{ "smp_read_barrier_depends", "", 0, "barrier" },
	{ "barrier", "", 0, NULL },

	{ "xchg", "pv", UPDATES | FORMS, NULL },
	{ "cmpxchg", "pvv", UPDATES | FORMS, NULL },
	{ "spin_lock", "p", 0, "SPIN_LOCK" },
	{ "spin_unlock", "p", 0, "SPIN_UNLOCK" },
	{ "spin_trylock", "p", LOADS, "SPIN_TRYLOCK" },
	{ "spin_is_locked", "p", LOADS, "SPIN_IS_LOCKED" },

	{ "atomic_read", "a", LOADS, NULL },
	{ "atomic_read_acquire", "a", LOADS | ACQUIRES, NULL },
	{ "atomic_set", "av", STORES, NULL },
	{ "atomic_set_release", "av", STORES, NULL },
	{ "atomic_add", "va", STORES, NULL },
	{ "atomic_sub", "va", STORES, NULL },
	{ "atomic_and", "va", STORES, NULL },
	{ "atomic_or", "va", STORES, NULL },
	{ "atomic_xor", "va", STORES, NULL },
	{ "atomic_andnot", "va", STORES, NULL },
	{ "atomic_inc", "a", STORES, NULL },
	{ "atomic_dec", "a", STORES, NULL },
	{ "atomic_add_return", "va", UPDATES | FORMS, NULL },
	{ "atomic_sub_return", "va", UPDATES | FORMS, NULL },
	{ "atomic_inc_return", "a", UPDATES | FORMS, NULL },
	{ "atomic_dec_return", "a", UPDATES | FORMS, NULL },
	{ "atomic_fetch_add", "va", UPDATES | FORMS, NULL },
	{ "atomic_fetch_sub", "va", UPDATES | FORMS, NULL },
	{ "atomic_fetch_and", "va", UPDATES | FORMS, NULL },
	{ "atomic_fetch_or", "va", UPDATES | FORMS, NULL },
	{ "atomic_fetch_xor", "va", UPDATES | FORMS, NULL },
	{ "atomic_fetch_andnot", "va", UPDATES | FORMS, NULL },
	{ "atomic_fetch_inc", "a", UPDATES | FORMS, NULL },
	{ "atomic_fetch_dec", "a", UPDATES | FORMS, NULL },
	{ "atomic_xchg", "av", UPDATES | FORMS, NULL },
	{ "atomic_cmpxchg", "avv", UPDATES | FORMS, NULL },
	{ "atomic_sub_and_test", "va", UPDATES, NULL },
	{ "atomic_dec_and_test", "a", UPDATES, NULL },
	{ "atomic_inc_and_test", "a", UPDATES, NULL },
	{ "atomic_add_negative", "va", UPDATES, NULL },
	{ "atomic_add_unless", "avv", UPDATES, NULL },
	{ "atomic_fetch_add_unless", "avv", UPDATES, NULL },
	{ "atomic_inc_not_zero", "a", UPDATES, NULL },
};

/* The wide atomics go by atomic_t's names, since every variable here is wide. */
static char *narrow_name(const char *name)
{
	static const char *const prefixes[] = { "atomic_long_", "atomic64_" };

	for (size_t i = 0; i < ARRAY_SIZE(prefixes); i++)
		if (!strncmp(name, prefixes[i], strlen(prefixes[i])))
			return format("atomic_%s", name + strlen(prefixes[i]));
	return format("%s", name);
}

static struct function find_function(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(functions); i++) {
		struct function function = functions[i];
		const char *suffix;

		if (strncmp(name, function.name, strlen(function.name)) != 0)
			continue;
		suffix = name + strlen(function.name);
		if (function.does & FORMS && (!strcmp(suffix, "_relaxed") || !strcmp(suffix, "_release")))
			function.does &= ~ACQUIRES;
		else if (*suffix && !(function.does & FORMS && !strcmp(suffix, "_acquire")))
			continue;
		function.spelt = function.spelt ?: name;
		return function;
	}
	if (strstr(name, "rcu"))
		refuse("%s() is not supported: the checker has no model of %s. herd7 has", name,
		       strstr(name, "srcu") ? "SRCU" : "RCU");
	refuse("%s() is not supported. litmus.md lists the functions that are", name);
}

static struct expression read_argument(const char *name, char sort)
{
	struct expression argument = read_expression();

	if (sort != 'x')
		return evaluated(argument);
	if (!argument.dereferenced)
		refuse("%s() takes a variable, as in %s(*x)", name, name);
	return argument;
}

/* Takes over @argument. */
static void put_argument(FILE *call, const struct function *function, char sort,
			 struct expression argument)
{
	char *pointer;

	if (sort == 'v') {
		fputs(argument.text, call);
		free(argument.text);
		return;
	}
	/* A store is after the loads before it, whether or not it depends on them. */
	argument.dependent &= !!(function->does & LOADS);
	pointer = load_pointer(argument, function->does & ACQUIRES);
	fprintf(call, "%s%s", sort == 'x' ? "*" : sort == 'a' ? "(atomic_long_t *)" : "", pointer);
	free(pointer);
}

struct expression read_call(const char *spelling)
{
	struct expression arguments[MAX_ARGUMENTS] = {}, address = {}, stored = {}, result = {};
	char *name = narrow_name(spelling);
	const struct function function = find_function(name);
	bool locks = !strcmp(name, "spin_lock") || !strcmp(name, "spin_trylock");
	size_t count = strlen(function.arguments), size;
	FILE *call = open_memstream(&result.text, &size);

	if (!call)
		die("out of memory");
	expect("(");
	for (size_t i = 0; i < count; i++) {
		if (i)
			expect(",");
		arguments[i] = read_argument(spelling, function.arguments[i]);
		if (function.arguments[i] == 'v')
			stored.dependent |= arguments[i].dependent;
		else
			address = arguments[i];
	}
	expect(")");

	/* On one CPU, an unlock and a lock keep the loads on either side in order. */
	fprintf(call, "(%s%s%s(", locks && reader.has_unlocked ? "smp_rmb(), " : "",
		function.does & LOADS ? "(long)" : "", function.spelt);
	for (size_t i = 0; i < count; i++) {
		fputs(i ? ", " : "", call);
		put_argument(call, &function, function.arguments[i], arguments[i]);
	}
	fputs("))", call);
	if (fclose(call))
		die("out of memory");

	if (function.does & STORES)
		note_store(&address, &stored);
	litmus.locks += locks;
	reader.has_unlocked |= !strcmp(name, "spin_unlock");
	result.dependent = true;
	result.is_void = !(function.does & LOADS);
	free(name);
	return result;
}
