/* SPDX-License-Identifier: LGPL-2.1 */
/*
 * Comes before each algorithm file that the library has a copy of. It is the
 * native platform, under names that cannot clash with a program's own.
 */
#ifndef LOCKLAB_LIB_KIND_H
#define LOCKLAB_LIB_KIND_H

#define ll_wait		locklab_step_wait
#define ll_may_spin	locklab_step_may_spin
#define ll_pause	locklab_step_pause
#define ll_futex_wait	locklab_step_futex_wait
#define ll_futex_wake	locklab_step_futex_wake

#include <locklab/algorithm.h>

extern const struct ll_kind *const locklab_kind_futex, *const locklab_kind_two_phase;

#undef LL_REGISTER_KIND
#define LL_REGISTER_KIND(kind)	const struct ll_kind *const LL_KIND_SYMBOL = &(kind)

#endif /* LOCKLAB_LIB_KIND_H */
