/* SPDX-License-Identifier: LGPL-2.1 */
/* The functions that this library hides, for what it leaves to glibc. */
#ifndef LOCKLAB_POSIX_GLIBC_H
#define LOCKLAB_POSIX_GLIBC_H

#include <pthread.h>
#include <semaphore.h>
#include <unistd.h>

/* A definition with no symbol version answers for every version, old and new. */
#define EXPORT		__attribute__((visibility("default")))

/* Programs linked against an older glibc may call @name by this @other name. */
#define ALSO_NAMED(name, other) \
	__asm__(".globl " #other "\n.type " #other ", %function\n.set " #other ", " #name)

#define CALLER		__builtin_return_address(0)

struct glibc {
#define HIDDEN(name)	__typeof__(name) (*name)
#include "hidden.h"
#undef HIDDEN
};

const struct glibc *glibc(void);

#endif /* LOCKLAB_POSIX_GLIBC_H */
