// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "expressions.h"
#include "front/message.h"

struct reader reader;

/*
 * In the kernel's model, a load stays after the one that its address came from,
 * even by way of "r ^ r" or of the thread's own store. The checker finds only the
 * dependencies that change an address, so these others are spelt out.
 */
char *load_pointer(struct expression address, bool acquires)
{
	bool rereads = address.variable ? address.variable->dependent : reader.stored_dependent;
	bool ordered = address.dependent || (rereads && acquires);
	char *text = format("%s(%s)", ordered ? "AFTER_LOADS" : "(long *)", address.text);

	free(address.text);
	return text;
}

void note_store(const struct expression *address, const struct expression *value)
{
	if (!address->dependent && !value->dependent)
		return;
	reader.stored_dependent = true;
	for_each_location(location)
		if (location->thread == SHARED && (!address->variable || location == address->variable))
			location->dependent = true;
}

struct expression evaluated(struct expression expression)
{
	char *pointer, *text;

	if (expression.is_void)
		refuse("this uses the result of a function that has none");
	if (!expression.dereferenced)
		return expression;
	litmus.has_plain_accesses = true;
	pointer = load_pointer(expression, false);
	text = format("(*%s)", pointer);
	free(pointer);
	return (struct expression) { .text = text, .dependent = true };
}

/* Takes over both. */
static struct expression combine(struct expression left, const char *symbol, struct expression right)
{
	struct expression whole = {
		.text = format("(%s %s %s)", left.text, symbol, right.text),
		.dependent = left.dependent || right.dependent,
	};

	free(left.text);
	free(right.text);
	return whole;
}

static struct expression nothing(void)
{
	return (struct expression) { .text = format("%s", "") };
}

static struct expression register_value(struct location *local)
{
	return (struct expression) {
		.text = format("reg_%s", local->name), .dependent = local->dependent, .local = local,
	};
}

struct expression assign(struct location *local, struct expression value)
{
	local->dependent |= value.dependent;
	return combine(register_value(local), "=", value);
}

/* A name that is no parameter is a register, declared or not. */
static struct expression read_name(void)
{
	struct token name = take_token();

	if (next_is("("))
		return read_call(name.text);
	for_each_location(location)
		if (location->is_parameter && !strcmp(location->name, name.text))
			return (struct expression) {
				.text = format("(long)&shared->%s", location->name), .variable = location,
			};
	return register_value(location_named(reader.thread, name.text));
}

static struct expression read_unary(void);

static struct expression read_primary(void)
{
	struct expression inner;

	if (token.type == TOKEN_NUMBER)
		return (struct expression) { .text = format("(long)%luUL", take_token().number) };
	if (next_is("NULL") || next_is("false") || next_is("true"))
		return (struct expression) { .text = format("%dL", *take_token().text == 't') };
	if (token.type == TOKEN_NAME)
		return read_name();
	if (!take_if("("))
		unexpected("an expression");

	if (next_is_type()) {
		take_type();
		expect(")");
		return read_unary();
	}
	inner = read_expression();
	expect(")");
	return inner;
}

static struct expression read_unary(void)
{
	struct expression result;

	nest(1);
	if (take_if("*")) {
		result = evaluated(read_unary());
		result.dereferenced = true;
		result.local = NULL;
	} else if (take_if("&")) {
		result = read_unary();
		if (!result.dereferenced)
			refuse("the address of a register or a parameter is not supported. The parameter x is the address of x");
		result.dereferenced = false;
	} else if (next_is("!") || next_is("-") || next_is("~") || next_is("+")) {
		struct token symbol = take_token();

		result = combine(nothing(), symbol.text, evaluated(read_unary()));
	} else {
		result = read_primary();
	}
	if (next_is("[") || next_is("->") || next_is("."))
		refuse("arrays and structs ('%s') are not supported. Use a variable for each part",
		       token.text);
	nest(-1);
	return result;
}

/* How tightly the next token binds, as in C. 0 if it is no binary operator. */
static size_t next_binding(void)
{
	static const char *const levels[][4] = {
		{ "||" }, { "&&" }, { "|" }, { "^" }, { "&" }, { "==", "!=" },
		{ "<", ">", "<=", ">=" }, { "<<", ">>" }, { "+", "-" }, { "*", "/", "%" },
	};

	for (size_t level = 0; level < ARRAY_SIZE(levels); level++)
		for (size_t i = 0; i < ARRAY_SIZE(*levels) && levels[level][i]; i++)
			if (next_is(levels[level][i]))
				return level + 1;
	return 0;
}

static struct expression read_binary(size_t loosest)
{
	struct expression left = read_unary();
	int depth = 0;

	for (size_t binding; (binding = next_binding()) >= loosest; depth++) {
		struct token symbol = take_token();

		nest(1);
		left = evaluated(left);
		left = combine(left, symbol.text, evaluated(read_binary(binding + 1)));
	}
	nest(-depth);
	return left;
}

static struct expression read_choice(struct expression test)
{
	struct expression yes = evaluated(read_expression()), no, whole;

	expect(":");
	no = evaluated(read_expression());
	whole = (struct expression) {
		.text = format("(%s ? %s : %s)", test.text, yes.text, no.text),
		.dependent = yes.dependent || no.dependent,
	};
	free(test.text);
	free(yes.text);
	free(no.text);
	return whole;
}

static struct expression read_assigned(struct expression target)
{
	struct expression value = evaluated(read_expression());
	char *address = target.text;

	if (target.local) {
		free(address);
		return assign(target.local, value);
	}
	if (!target.dereferenced)
		refuse("only a register, or a variable such as *x, can be assigned to");
	litmus.has_plain_accesses = true;
	note_store(&target, &value);
	target.text = format("*(long *)%s", address);
	free(address);
	return combine(target, "=", value);
}

struct expression read_expression(void)
{
	struct expression result;

	nest(1);
	result = read_binary(1);
	if (take_if("?"))
		result = read_choice(evaluated(result));
	else if (take_if("="))
		result = read_assigned(result);
	nest(-1);
	return result;
}
