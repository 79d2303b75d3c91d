/* SPDX-License-Identifier: GPL-2.0 */
/* Judging FIFO order in a graph whose states do not say who is ahead of whom. */
#ifndef CHECK_LINE_H
#define CHECK_LINE_H

#include "graph.h"

/* Does any path let a thread enter ahead of one that was waiting when it asked? */
bool may_overtake(const struct graph *graph);

#endif /* CHECK_LINE_H */
