// SPDX-License-Identifier: GPL-2.0
/* locklab check try-mesa.c --threads 2 --passes 4 */
#include "mesa.c"
#include "as-mailbox.h"
