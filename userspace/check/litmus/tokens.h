/* SPDX-License-Identifier: GPL-2.0 */
/* The words of a litmus file, one at a time. */
#ifndef CHECK_LITMUS_TOKENS_H
#define CHECK_LITMUS_TOKENS_H

#include <stdbool.h>

enum token_type { TOKEN_END, TOKEN_NAME, TOKEN_NUMBER, TOKEN_SYMBOL };

struct token {
	enum token_type type;
	char text[64];
	long number;
	unsigned int line;
	const char *start;	/* in the file's text */
};

/* The one that comes next. */
extern struct token token;

/* Starts at the first '{' of @text. Before it there is nothing but description. */
void tokens_start(const char *file, const char *text);

/* In a thread's code, "(*" is usually a dereference. Elsewhere it starts a comment. */
void tokens_in_code(bool in_code);

struct token take_token(void);
struct token token_after(void);

/* The end of the last one that was taken. */
const char *tokens_taken_to(void);

bool next_is(const char *text);

/* These take the next token if it is @text. */
bool take_if(const char *text);
void expect(const char *text);

struct token expect_name(void);

/* For recursive parsers: dies if the nesting is too deep for any real test. */
void nest(int change);

/* Dies, naming the file and the next token's line. */
__attribute__((format(printf, 1, 2), noreturn)) void refuse(const char *fmt, ...);
__attribute__((noreturn)) void unexpected(const char *wanted);

#endif /* CHECK_LITMUS_TOKENS_H */
