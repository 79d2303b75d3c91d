/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOCKLAB_NAME_H
#define LOCKLAB_NAME_H

#include <linux/types.h>

int ll_name_check(const char *name, bool required);

#endif /* LOCKLAB_NAME_H */
