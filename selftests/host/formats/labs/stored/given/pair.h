/* SPDX-License-Identifier: GPL-2.0 */
#include <locklab.h>

int make_pair(void);
