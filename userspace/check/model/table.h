/* SPDX-License-Identifier: GPL-2.0 */
/* Tables that give each distinct string of bytes a small number, from 0 up. */
#ifndef CHECK_TABLE_H
#define CHECK_TABLE_H

#include <locklab/platform.h>

#define NO_ID	UINT32_MAX

/* Starts as zeros. */
struct array {
	void *items;
	size_t used;		/* in bytes */
	size_t room;
};

/* Adds @size zeroed bytes. Earlier pointers into the array become invalid. */
void *array_add(struct array *array, size_t size);
void array_drop(struct array *array, size_t size);
void array_clear(struct array *array);

/* Starts as zeros, but for @value_size. */
struct table {
	size_t value_size;	/* of the caller's own data beside each key */
	u32 count;
	u32 mask;
	struct bucket *buckets;
	struct array records;
	struct array starts;
};

/* The id of @key. A new key gets the next id, and a zeroed value. */
u32 table_add(struct table *table, const void *key, size_t size);

/* These pointers are aligned for a u64, and last until the next table_add(). */
const void *table_key(const struct table *table, u32 id);
void *table_value(const struct table *table, u32 id);

size_t table_key_size(const struct table *table, u32 id);
void table_clear(struct table *table);

/* What all arrays and tables hold together. */
size_t bytes_in_use(void);

#endif /* CHECK_TABLE_H */
