/* SPDX-License-Identifier: GPL-2.0 */
/* Stands before libc's, so that an assertion which fails is shown with its trace. */
#include <locklab/platform.h>

#undef assert
#define assert(condition)	((void)ll_model_assert(!(condition)))
#define static_assert		_Static_assert
