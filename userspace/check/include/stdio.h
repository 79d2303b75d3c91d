/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An algorithm's printf() goes where its printk() does. Only a file that asks for
 * this header gets its names, so any other may have a remove() of its own.
 */
#include_next <stdio.h>

#if defined(LL_CHECKED) && !defined(CHECK_STDIO_H)
#define CHECK_STDIO_H

#undef printf
#undef fprintf
#define printf(...)		ll_model_print(__VA_ARGS__)
#define puts(text)		ll_model_print("%s", text)
#define fprintf(stream, ...)	((void)(stream), ll_model_print(__VA_ARGS__))

#endif
