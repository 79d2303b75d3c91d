/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Comes before the driver's first line. The kernel's headers tell KCSAN what the
 * compiler cannot see: atomics, barriers, and races that are meant. Here they tell
 * the rig instead.
 */
#ifndef RIG_MARKS_H
#define RIG_MARKS_H

#include <linux/kcsan-checks.h>

void rig_access(const volatile void *address, size_t size, int type);
void rig_barrier(void);
void rig_excuse(int change);
void rig_will_retry(bool retry);
void *rig_memcpy(void *to, const void *from, size_t size);

#ifdef __SANITIZE_THREAD__
#undef kcsan_mb
#undef kcsan_wmb
#undef kcsan_release
#define kcsan_mb()			rig_barrier()
#define kcsan_wmb()			rig_barrier()
#define kcsan_release()			rig_barrier()
#define __kcsan_check_access		rig_access
#define kcsan_disable_current()		rig_excuse(1)
#define kcsan_enable_current_nowarn()	rig_excuse(-1)
#define kcsan_nestable_atomic_begin()	rig_excuse(1)
#define kcsan_nestable_atomic_end()	rig_excuse(-1)
#define kcsan_atomic_next(count)	rig_will_retry(count)
#define memcpy				rig_memcpy
#endif

#endif /* RIG_MARKS_H */
