// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <stdio.h>

#include "check.h"
#include "shell.h"

__attribute__((format(printf, 1, 0))) static const char *vtext(const char *format, va_list args)
{
	char *made;

	if (vasprintf(&made, format, args) < 0)
		fail("out of memory");
	return made;
}

const char *text(const char *format, ...)
{
	const char *made;
	va_list args;

	va_start(args, format);
	made = vtext(format, args);
	va_end(args);
	return made;
}

const char *output_of(const char *format, ...)
{
	const char *command;
	char *output = NULL;
	size_t room = 0;
	va_list args;
	FILE *pipe;

	va_start(args, format);
	command = vtext(format, args);
	va_end(args);

	pipe = popen(command, "re");
	if (!pipe)
		fail("cannot start: %s", command);
	if (getdelim(&output, &room, '\0', pipe) < 0)
		output = "";
	if (pclose(pipe))
		fail("%s failed, after printing:\n%s", command, output);
	return output;
}
