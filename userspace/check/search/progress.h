/* SPDX-License-Identifier: GPL-2.0 */
/* One line on stderr that shows how far a search is, if that is a terminal. */
#ifndef CHECK_PROGRESS_H
#define CHECK_PROGRESS_H

#include <stddef.h>

void progress_show(unsigned long states, unsigned int depth, size_t bytes);
void progress_clear(void);

#endif /* CHECK_PROGRESS_H */
