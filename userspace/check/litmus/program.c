// SPDX-License-Identifier: GPL-2.0
/*
 * From a litmus test's threads to an LL_PROGRAM(). So a litmus test runs on the
 * same words and the same model as a lock does, which is what makes it a judge.
 */
#include <stdlib.h>

#include "expressions.h"
#include "front/message.h"
#include "front/scratch.h"

static void put_string(FILE *stream, const char *text)
{
	fputc('"', stream);
	for (; *text; text++)
		fprintf(stream, "\\%03o", (unsigned char)*text);
	fputc('"', stream);
}

/* A trace then quotes the litmus file. The 3 spares its author the compiler's warnings. */
static void mark_line(FILE *code, unsigned int line)
{
	fprintf(code, "\n# %u ", line);
	put_string(code, litmus.file);
	fputs(" 3\n", code);
}

static void put_expression(FILE *code, struct expression expression, const char *after)
{
	fprintf(code, "%s%s", expression.text, after);
	free(expression.text);
}

static void read_declaration(FILE *code)
{
	do {
		bool is_pointer = take_type();
		struct location *local = location_named(reader.thread, expect_name().text);

		local->is_pointer |= is_pointer;
		if (next_is("["))
			refuse("arrays, such as %s, are not supported", local->name);
		if (take_if("="))
			put_expression(code, assign(local, evaluated(read_expression())), ";");
	} while (take_if(","));
	expect(";");
}

static void read_statement(FILE *code);

/* "if" or "while", to the end of its first body. */
static void read_branch(FILE *code)
{
	bool loops = next_is("while");

	fprintf(code, "%s (", take_token().text);
	expect("(");
	put_expression(code, evaluated(read_expression()), ") {");
	expect(")");
	read_statement(code);
	fputs(loops ? "cpu_relax(); }" : "}", code);
	if (!loops && take_if("else")) {
		fputs("else {", code);
		read_statement(code);
		fputs("}", code);
	}
}

static void refuse_other_statements(void)
{
	static const char *const words[] = {
		"for", "do", "switch", "goto", "return", "break", "continue", "asm", "else",
	};

	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		if (next_is(words[i]))
			refuse("'%s' is not supported here. A thread has assignments, calls, if and while",
			       words[i]);
}

static void read_statement(FILE *code)
{
	struct expression expression;

	nest(1);
	refuse_other_statements();
	mark_line(code, token.line);
	if (take_if("{")) {
		while (!take_if("}"))
			read_statement(code);
	} else if (next_is("if") || next_is("while")) {
		read_branch(code);
	} else if (next_is_type()) {
		read_declaration(code);
	} else if (!take_if(";")) {
		expression = read_expression();
		put_expression(code, expression.is_void ? expression : evaluated(expression), ";");
		expect(";");
	}
	nest(-1);
}

static void read_parameters(void)
{
	expect("(");
	while (!take_if(")")) {
		unsigned int stars = take_type();
		struct location *variable;

		if (next_is(")"))
			continue;
		variable = location_named(SHARED, expect_name().text);
		variable->is_parameter = true;
		variable->is_pointer |= stars > 1;
		if (!next_is(")"))
			expect(",");
	}
}

char *read_thread(int thread)
{
	char *text = NULL;
	size_t size;
	FILE *code = open_memstream(&text, &size);
	unsigned int last_line;

	if (!code)
		die("out of memory");
	reader = (struct reader) { .thread = thread };
	for_each_location(location) {
		location->is_parameter = false;
		location->dependent = false;
	}

	read_parameters();
	tokens_in_code(true);
	expect("{");
	while (!next_is("}"))
		read_statement(code);
	last_line = token.line;
	tokens_in_code(false);
	take_token();
	mark_line(code, last_line);
	if (fclose(code))
		die("out of memory");
	return text;
}

static void put_constant(FILE *program, struct constant constant)
{
	if (constant.address)
		fprintf(program, "(long)&shared->%s", constant.address->name);
	else
		fprintf(program, "(long)%luUL", constant.number);
}

static void put_members(FILE *program, int thread, unsigned int *words)
{
	for_each_location(location) {
		if (location->thread != thread || (thread != SHARED && !location->judged))
			continue;
		location->word = (*words)++;
		fprintf(program, "#undef %s\n%s%s;\n", location->name,
			location->is_pointer ? "void *" : "long ", location->name);
	}
}

/* A register's final value is stored beside the shared variables, for the judge to find. */
static void put_state(FILE *program)
{
	unsigned int words = 0;

	fputs("struct ll_state {\n", program);
	put_members(program, SHARED, &words);
	for (unsigned int t = 0; t < litmus.threads; t++) {
		fputs("struct {\n", program);
		put_members(program, t, &words);
		fprintf(program, "} P%u;\n", t);
	}
	fputs("};\nstatic void init(struct ll_state *shared, const struct ll_config *config)\n{\n", program);
	for_each_location(location) {
		if (location->thread != SHARED)
			continue;
		fprintf(program, "*(long *)&shared->%s = ", location->name);
		put_constant(program, location->initial);
		fputs(";\n", program);
	}
	fputs("}\n", program);
}

static void put_thread(FILE *program, int thread)
{
	fprintf(program, "static void P%d(struct ll_state *shared, struct ll_thread *me)\n{\n", thread);
	for_each_location(location) {
		if (location->thread != thread)
			continue;
		fprintf(program, "long reg_%s = ", location->name);
		put_constant(program, location->initial);
		fputs(";\n", program);
	}
	fputs(litmus.code[thread], program);
	for_each_location(location)
		if (location->thread == thread && location->judged)
			fprintf(program, "WRITE_ONCE(*(long *)&shared->P%d.%s, reg_%s); ", thread,
				location->name, location->name);
	fputs("}\n", program);
}

static void put_declaration(FILE *program)
{
	char *summary = format("The condition is true: %s.", litmus.condition_text);

	fputs("static const char *run(struct ll_state *shared, struct ll_thread *me)\n{\n", program);
	for (unsigned int t = 0; t < litmus.threads; t++)
		fprintf(program, "if (me->slot == %u) P%u(shared, me);\n", t, t);
	fputs("return NULL;\n}\nLL_PROGRAM(", program);
	put_string(program, litmus.name);
	fputs(", ", program);
	put_string(program, summary);
	fprintf(program, ", %u, .memory = LL_WEAK, .kind.init = init, .thread = run);\n", litmus.threads);
	free(summary);
}

char *write_program(void)
{
	char *folder = scratch_folder(), *path = format("%s/litmus.c", folder);
	FILE *program = fopen(path, "we");

	if (!program)
		die("cannot write %s: %s", path, strerror(errno));
	fprintf(program, "#include <locklab/litmus.h>\n#define SEVERAL_LOCKS %d\n", litmus.locks > 1);
	mark_line(program, 1);
	put_state(program);
	for (unsigned int t = 0; t < litmus.threads; t++)
		put_thread(program, t);
	put_declaration(program);
	if (ferror(program) | fclose(program))
		die("cannot write %s: %s", path, strerror(errno));
	free(folder);
	return path;
}
