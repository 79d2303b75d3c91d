// SPDX-License-Identifier: GPL-2.0
/*
 * What an object may be called. Names are printed in debugfs and on terminals,
 * so they must be text, and unable to start a line or an escape sequence.
 */
#include <locklab/algorithm.h>

#include "name.h"

/* Decode one character of UTF-8 and step past it. 0 if it is malformed. */
static u32 next_character(const u8 **text)
{
	static const u32 least[] = { 0, 0x80, 0x800, 0x10000 };
	u32 c = *(*text)++;
	unsigned int more, i;

	if (c < 0x80)
		return c;
	if (c < 0xc0 || c >= 0xf8)
		return 0;

	more = c < 0xe0 ? 1 : c < 0xf0 ? 2 : 3;
	c &= 0x3f >> more;
	for (i = 0; i < more; i++) {
		if ((**text & 0xc0) != 0x80)
			return 0;
		c = c << 6 | (*(*text)++ & 0x3f);
	}
	/* Overlong, a surrogate, or beyond Unicode. */
	if (c < least[more] || (c >= 0xd800 && c < 0xe000) || c > 0x10ffff)
		return 0;
	return c;
}

/* @name has LOCKLAB_NAME_SIZE bytes. Returns 0 or a negative errno. */
int ll_name_check(const char *name, bool required)
{
	const u8 *text = (const u8 *)name;

	if (!memchr(name, 0, LOCKLAB_NAME_SIZE))
		return -ENAMETOOLONG;
	if (required && !*name)
		return -EINVAL;

	while (*text) {
		u32 c = next_character(&text);

		if (c < 0x20 || (c >= 0x7f && c < 0xa0))
			return -EILSEQ;
	}
	return 0;
}
