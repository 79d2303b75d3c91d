// SPDX-License-Identifier: GPL-2.0
/* Each LL_KIND() calls in here before main(), or when its file is loaded. */
#include <stdlib.h>

#include "native.h"

static const struct ll_kind **kinds;
static unsigned int count;

void ll_register_kind(const struct ll_kind *kind)
{
	const struct ll_kind **longer = reallocarray(kinds, count + 1, sizeof(void *));

	if (!longer)
		abort();
	kinds = longer;
	kinds[count++] = kind;
}

const struct ll_kind *native_kind(unsigned int index)
{
	return index < count ? kinds[index] : NULL;
}
