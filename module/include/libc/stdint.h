/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel has no <stdint.h>, and an algorithm file may include it by habit. */
#include <linux/limits.h>
#include <linux/types.h>

#define intptr_t	long
#define UINT8_MAX	U8_MAX
#define INT8_MAX	S8_MAX
#define INT8_MIN	S8_MIN
#define UINT16_MAX	U16_MAX
#define INT16_MAX	S16_MAX
#define INT16_MIN	S16_MIN
#define UINT32_MAX	U32_MAX
#define INT32_MAX	S32_MAX
#define INT32_MIN	S32_MIN
#define UINT64_MAX	U64_MAX
#define INT64_MAX	S64_MAX
#define INT64_MIN	S64_MIN
