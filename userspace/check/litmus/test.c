// SPDX-License-Identifier: GPL-2.0
/* Reading all of a litmus file but its threads' code. */
#include <ctype.h>
#include <stdlib.h>

#include "front/message.h"
#include "front/source.h"
#include "front/text.h"
#include "test.h"

#define BLANKS	" \t\r\n"

struct litmus litmus;

/* Each becomes a member of a struct in C, beside one for each thread. */
static bool is_reserved(const char *name)
{
	static const char *const words[] = {
		"asm", "auto", "break", "case", "char", "const", "continue", "default", "defined",
		"do", "double", "else", "enum", "extern", "float", "for", "goto", "if", "inline",
		"int", "long", "register", "restrict", "return", "short", "signed", "sizeof",
		"static", "struct", "switch", "typedef", "typeof", "union", "unsigned", "void",
		"volatile", "while",
	};

	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		if (!strcmp(name, words[i]))
			return true;
	return name[0] == 'P' && isdigit((unsigned char)name[1]) && !name[2];
}

struct location *location_named(int thread, const char *name)
{
	struct location *added = &litmus.locations[litmus.location_count];

	for_each_location(location)
		if (location->thread == thread && !strcmp(location->name, name))
			return location;
	if (is_reserved(name))
		refuse("'%s' cannot be the name of a variable", name);
	if (litmus.location_count++ == MAX_LOCATIONS)
		refuse("a test has at most %d variables and registers", MAX_LOCATIONS);
	*added = (struct location) { .name = format("%s", name), .thread = thread };
	return added;
}

bool next_is_type(void)
{
	static const char *const words[] = {
		"int", "long", "short", "char", "void", "bool", "_Bool", "unsigned", "signed",
		"const", "volatile", "struct", "register", "u8", "u16", "u32", "u64", "s8", "s16",
		"s32", "s64",
	};
	const char *ending = strrchr(token.text, '_');

	if (next_is("_Atomic") || next_is("atomic_int"))
		refuse("C11's atomics, such as %s, are not supported. Use the kernel's", token.text);
	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		if (next_is(words[i]))
			return true;
	return ending && !strcmp(ending, "_t");
}

unsigned int take_type(void)
{
	unsigned int stars = 0;

	while (next_is_type() || next_is("*")) {
		stars += next_is("*");
		if (!strcmp(take_token().text, "struct"))
			expect_name();
	}
	return stars;
}

/* "x", "[x]", "1:r0" or "P1:r0". */
static struct location *read_location(void)
{
	bool bracket = take_if("[");
	struct location *location;
	long thread = SHARED;

	if (!strcmp(token_after().text, ":")) {
		char *digits = token.text + (*token.text == 'P'), *end;

		thread = strtol(digits, &end, 10);
		if (*end || end == digits || thread >= (litmus.threads ?: MAX_THREADS))
			refuse("there is no thread '%s'", token.text);
		take_token();
		take_token();
	}
	location = location_named(thread, expect_name().text);
	if (bracket)
		expect("]");
	if (next_is("["))
		refuse("arrays, such as %s, are not supported. Use a variable for each element",
		       location->name);
	return location;
}

static struct constant read_constant(void)
{
	struct constant constant = {};
	bool negative;

	nest(1);
	if (take_if("ATOMIC_INIT") || take_if("ATOMIC_LONG_INIT") || take_if("ATOMIC64_INIT") ||
	    next_is("(")) {
		expect("(");
		if (next_is_type()) {
			take_type();
			expect(")");
			constant = read_constant();
		} else {
			constant = read_constant();
			expect(")");
		}
	} else if (take_if("&") || (token.type == TOKEN_NAME && !next_is("NULL"))) {
		constant.address = location_named(SHARED, expect_name().text);
	} else if (!take_if("NULL")) {
		negative = take_if("-");
		if (token.type != TOKEN_NUMBER)
			unexpected("a number or a variable");
		constant.number = (negative ? -1UL : 1) * take_token().number;
	}
	nest(-1);
	return constant;
}

static void read_initial_state(void)
{
	expect("{");
	while (!take_if("}")) {
		struct location *location;
		bool is_pointer;

		if (take_if(";") || take_if(","))
			continue;
		is_pointer = take_type();
		location = read_location();
		if (take_if("="))
			location->initial = read_constant();
		location->is_pointer = is_pointer || location->initial.address;
	}
}

static struct location *read_judged(bool listed)
{
	struct location *location = read_location();

	location->judged = true;
	location->listed |= listed;
	return location;
}

static const struct proposition *keep(struct proposition proposition)
{
	return memcpy(allocate(1, sizeof(proposition)), &proposition, sizeof(proposition));
}

static const struct proposition *negation(const struct proposition *proposition)
{
	return keep((struct proposition) { .type = NOT, .left = proposition });
}

static const struct proposition *read_comparison(bool listed)
{
	struct proposition equals = { .type = EQUALS, .location = read_judged(listed) };
	bool differs = take_if("!=") || take_if("<>");

	if (!differs && !take_if("=="))
		expect("=");
	if (next_is("[") || !strcmp(token_after().text, ":"))
		equals.other = read_judged(listed);
	else
		equals.value = read_constant();
	return differs ? negation(keep(equals)) : keep(equals);
}

/* From the loosest binding to the tightest. */
enum binding { IMPLICATION, DISJUNCTION, CONJUNCTION, SIMPLE };

static const struct proposition *read_proposition(enum binding binding, bool listed);

static const struct proposition *read_simple(bool listed)
{
	const struct proposition *proposition;

	if (take_if("true"))
		return keep((struct proposition) { .type = TRUTH });
	if (take_if("false"))
		return negation(keep((struct proposition) { .type = TRUTH }));
	if (!next_is("(") && !next_is("~") && !next_is("not"))
		return read_comparison(listed);

	nest(1);
	if (take_if("(")) {
		proposition = read_proposition(IMPLICATION, listed);
		expect(")");
	} else {
		take_token();
		proposition = negation(read_simple(listed));
	}
	nest(-1);
	return proposition;
}

static const struct proposition *read_proposition(enum binding binding, bool listed)
{
	static const char *const symbols[] = { "=>", "\\/", "/\\" };
	struct proposition whole = { .type = binding == CONJUNCTION ? AND : OR };

	if (binding == SIMPLE)
		return read_simple(listed);
	whole.left = read_proposition(binding + 1, listed);
	if (!take_if(symbols[binding]))
		return whole.left;
	if (binding == IMPLICATION)
		whole.left = negation(whole.left);
	nest(1);
	whole.right = read_proposition(binding, listed);
	nest(-1);
	return keep(whole);
}

static void read_listed_locations(void)
{
	expect("[");
	while (!take_if("]")) {
		if (take_if(";") || take_if(",") || take_if("*"))
			continue;
		read_judged(true);
	}
}

static char *on_one_line(const char *from, const char *to)
{
	char *text = allocate(to - from + 1, 1), *end = text, *printable;

	for (const char *c = from; c < to; c++)
		if (!strchr(BLANKS, *c) || !strchr(BLANKS, c[1]))
			*end++ = strchr(BLANKS, *c) ? ' ' : *c;
	printable = printable_copy(text, false);
	free(text);
	return printable;
}

/* herd7 lets a name appear first in the condition, but it is nearly always a typing mistake. */
static void warn_of_strangers(unsigned int known)
{
	for (unsigned int i = known; i < litmus.location_count; i++) {
		const struct location *location = &litmus.locations[i];

		if (location->thread == SHARED)
			say("warning: %s: no thread has a variable %s, so it stays 0. Check the spelling",
			    litmus.file, location->name);
		else
			say("warning: %s: P%d has no register %s, so it stays 0. Check the spelling",
			    litmus.file, location->thread, location->name);
	}
}

/* The outcome is how often the proposition is true, whichever word stands before it. */
static void read_ending(void)
{
	unsigned int known = litmus.location_count;
	const char *start;

	while (next_is("locations") || next_is("filter")) {
		if (!strcmp(take_token().text, "locations"))
			read_listed_locations();
		else
			litmus.filter = read_proposition(IMPLICATION, false);
	}
	if (take_if("~") || take_if("not"))
		expect("exists");
	else if (!take_if("exists") && !take_if("forall") && !take_if("final"))
		unexpected(format("the thread P%u, or a condition such as 'exists (0:r0=0)'",
				  litmus.threads));
	start = token.start;
	litmus.condition = read_proposition(IMPLICATION, true);
	litmus.condition_text = on_one_line(start, tokens_taken_to());
	take_if(";");
	if (token.type != TOKEN_END)
		unexpected("nothing after the condition");
	warn_of_strangers(known);
}

/* "C name", after any comments. Returns the start of that line. */
static const char *read_title(const char *text)
{
	const char *name;

	for (text += strspn(text, BLANKS); !strncmp(text, "//", 2) || !strncmp(text, "(*", 2);) {
		const char *end = *text == '/' ? strchr(text, '\n') : strstr(text, "*)");

		text = end ? end + 1 + (*end == '*') : strchr(text, '\0');
		text += strspn(text, BLANKS);
	}
	name = text + strcspn(text, BLANKS);
	if (name == text)
		die("%s is empty. A litmus test starts with the line 'C its-name'", litmus.file);
	if (name != text + 1 || *text != 'C')
		die("%s is a litmus test for '%.20s', or none at all. Only the kernel's are supported, which start with 'C'",
		    litmus.file, on_one_line(text, name));
	name += strspn(name, " \t");
	litmus.name = on_one_line(name, name + strcspn(name, BLANKS));
	return text;
}

static const char *stated_outcome(const char *text)
{
	static const char *const outcomes[] = { "never", "sometimes", "always" };
	const char *result = strstr(text, "Result:");

	if (!result)
		return NULL;
	result += strlen("Result:");
	result += strspn(result, BLANKS);
	for (size_t i = 0; i < ARRAY_SIZE(outcomes); i++)
		if (!strncasecmp(result, outcomes[i], strlen(outcomes[i])))
			return outcomes[i];
	return NULL;
}

static bool take_thread_name(void)
{
	char name[16];

	snprintf(name, sizeof(name), "P%u", litmus.threads);
	take_if("void");
	if (next_is(name) && litmus.threads == MAX_THREADS)
		refuse("the checker takes at most %d threads", MAX_THREADS);
	return take_if(name);
}

void read_litmus(const char *file)
{
	char *text = read_source(file);

	for (char *c = text; *c; c++)
		if (*c == '\r' && c[1] != '\n')
			*c = '\n';
	litmus.file = file;
	litmus.stated = stated_outcome(text);
	/* What comes before the title is blanked, so that lines keep their numbers. */
	for (char *c = text, *title = (char *)read_title(text); c < title; c++)
		*c = *c == '\n' ? '\n' : ' ';

	tokens_start(file, text);
	read_initial_state();
	for (; take_thread_name(); litmus.threads++)
		litmus.code[litmus.threads] = read_thread(litmus.threads);
	if (!litmus.threads)
		unexpected("the thread P0");
	read_ending();
	free(text);
}
