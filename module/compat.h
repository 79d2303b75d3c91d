/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every difference between the kernels that we build for. The rest of the
 * module is written for the newest.
 *
 * Vendors backport, so a version number says little. Kbuild tries to compile
 * each file in probes/, and probed.h says which of them did.
 */
#ifndef LOCKLAB_COMPAT_H
#define LOCKLAB_COMPAT_H

#include <linux/hrtimer.h>

#include "probed.h"

/* Added in 6.13; hrtimer_init() went in 6.15. */
#ifndef HAVE_HRTIMER_SETUP
static inline void hrtimer_setup(struct hrtimer *timer,
				 enum hrtimer_restart (*function)(struct hrtimer *),
				 clockid_t clock, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock, mode);
	timer->function = function;
}
#endif

#endif /* LOCKLAB_COMPAT_H */
