// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "front/message.h"
#include "tokens.h"

#define MAX_DEPTH	200

struct token token;

static struct cursor {
	const char *file;
	const char *at;
	const char *taken_to;
	unsigned int line;
	bool in_code;
} cursor;

void refuse(const char *fmt, ...)
{
	va_list arguments;
	char *text;

	va_start(arguments, fmt);
	text = vformat(fmt, arguments);
	va_end(arguments);
	die("%s, line %u: %s", cursor.file, token.line, text);
}

void unexpected(const char *wanted)
{
	if (token.type == TOKEN_END)
		refuse("expected %s, but the file ends", wanted);
	refuse("expected %s, and not '%s'", wanted, token.text);
}

static bool at(const char *text)
{
	return !strncmp(cursor.at, text, strlen(text));
}

static void skip(size_t length)
{
	while (length-- && *cursor.at)
		cursor.line += *cursor.at++ == '\n';
}

static void skip_comment(const char *open, const char *close, bool nests)
{
	int depth = 0;

	token.line = cursor.line;
	do {
		bool opens = at(open) && (!depth || (nests && isspace((unsigned char)cursor.at[2])));

		if (!*cursor.at)
			refuse("this comment never ends. Close it with %s", close);
		depth += opens ? 1 : -at(close);
		skip(opens || at(close) ? 2 : 1);
	} while (depth);
}

/* No statement starts with "(* ", so there it is a comment even in code. */
static bool at_outer_comment(void)
{
	return at("(*") && (!cursor.in_code || (token.type == TOKEN_SYMBOL &&
						strchr(";{}", *token.text) &&
						isspace((unsigned char)cursor.at[2])));
}

static void skip_blanks(void)
{
	for (;;) {
		if (isspace((unsigned char)*cursor.at))
			skip(1);
		else if (at("//"))
			skip(strcspn(cursor.at, "\n"));
		else if (at("/*"))
			skip_comment("/*", "*/", false);
		else if (at_outer_comment())
			skip_comment("(*", "*)", true);
		else
			return;
	}
}

static size_t symbol_length(void)
{
	static const char *const pairs[] = {
		"==", "!=", "<=", ">=", "&&", "||", "<<", ">>", "/\\", "\\/", "=>", "<>", "->",
		"++", "--", "+=", "-=", "|=", "&=", "^=", NULL,
	};

	for (const char *const *pair = pairs; *pair; pair++)
		if (at(*pair))
			return 2;
	if (!isgraph((unsigned char)*cursor.at))
		refuse("the byte 0x%02x belongs only in a comment", (unsigned char)*cursor.at);
	if (at("#"))
		refuse("the preprocessor is not supported. Write the macro out");
	return 1;
}

static void read_number(void)
{
	char *end;

	errno = 0;
	token.number = strtoul(token.text, &end, 0);
	if (errno || end[strspn(end, "uUlL")])
		refuse("'%s' is not a number of up to 64 bits", token.text);
}

static void read_token(void)
{
	size_t length = 0;

	cursor.taken_to = cursor.at;
	skip_blanks();
	token = (struct token) { .line = cursor.line, .start = cursor.at };
	if (!*cursor.at)
		return;

	while (isalnum((unsigned char)cursor.at[length]) || cursor.at[length] == '_')
		length++;
	token.type = !length ? TOKEN_SYMBOL : isdigit((unsigned char)*cursor.at) ? TOKEN_NUMBER : TOKEN_NAME;
	length = length ?: symbol_length();
	if (length >= sizeof(token.text))
		refuse("a name has at most %zu characters", sizeof(token.text) - 1);
	memcpy(token.text, cursor.at, length);
	skip(length);
	if (token.type == TOKEN_NUMBER)
		read_number();
}

void tokens_start(const char *file, const char *text)
{
	cursor = (struct cursor) { .file = file, .at = text, .line = 1 };
	skip(strcspn(text, "\n{"));
	for (skip_blanks(); *cursor.at && !at("{"); skip_blanks()) {
		if (at("\""))
			skip(strcspn(cursor.at + 1, "\"") + 2);
		else
			skip(strcspn(cursor.at, "\n{"));
	}
	read_token();
}

void tokens_in_code(bool in_code)
{
	cursor.in_code = in_code;
}

struct token take_token(void)
{
	struct token taken = token;

	read_token();
	return taken;
}

struct token token_after(void)
{
	struct cursor place = cursor;
	struct token next = take_token(), after = token;

	cursor = place;
	token = next;
	return after;
}

const char *tokens_taken_to(void)
{
	return cursor.taken_to;
}

bool next_is(const char *text)
{
	return !strcmp(token.text, text);
}

bool take_if(const char *text)
{
	if (!next_is(text))
		return false;
	read_token();
	return true;
}

void expect(const char *text)
{
	if (!take_if(text))
		unexpected(format("'%s'", text));
}

struct token expect_name(void)
{
	if (token.type != TOKEN_NAME)
		unexpected("a name");
	return take_token();
}

void nest(int change)
{
	static int depth;

	depth += change;
	if (depth > MAX_DEPTH)
		refuse("this is nested more than %d deep. Simplify it", MAX_DEPTH);
}
