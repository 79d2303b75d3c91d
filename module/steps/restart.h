/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOCKLAB_RESTART_H
#define LOCKLAB_RESTART_H

#include <linux/types.h>

bool ll_would_restart(int error);

#endif /* LOCKLAB_RESTART_H */
