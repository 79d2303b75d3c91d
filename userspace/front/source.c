// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "message.h"
#include "source.h"

#define MAX_SOURCE_SIZE	(1 << 20)

static bool starts_with(const char *text, const char *mark)
{
	return !strncmp(text, mark, strlen(mark));
}

static char *from_utf16(const char *file, char *bytes, size_t size)
{
	iconv_t converter = iconv_open("UTF-8", "UTF-16");
	size_t room = 2 * size;
	char *text = allocate(room + 1, 1), *end = text;

	if ((intptr_t)converter == -1 || iconv(converter, &bytes, &size, &end, &room) == SIZE_MAX)
		die("%s is in UTF-16, and cannot be converted here. Save it as UTF-8", file);
	iconv_close(converter);
	return text;
}

char *read_source(const char *file)
{
	char *bytes = allocate(MAX_SOURCE_SIZE + 2, 1), *text;
	FILE *stream = fopen(file, "re");
	size_t size = stream ? fread(bytes, 1, MAX_SOURCE_SIZE + 1, stream) : 0;

	if (!stream || ferror(stream))
		die("cannot read %s: %s", file, strerror(errno));
	fclose(stream);
	if (size > MAX_SOURCE_SIZE)
		die("%s is over 1 MiB, which is the limit for an algorithm file", file);

	if (starts_with(bytes, "\xff\xfe") || starts_with(bytes, "\xfe\xff"))
		text = from_utf16(file, bytes, size);
	else if (strlen(bytes) != size)
		die("%s has NUL bytes: it is UTF-16, or not text. Give a C file saved as UTF-8",
		    file);
	else
		text = format("%s", bytes + (starts_with(bytes, "\xef\xbb\xbf") ? 3 : 0));
	free(bytes);
	return text;
}
