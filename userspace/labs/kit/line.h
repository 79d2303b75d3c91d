/* SPDX-License-Identifier: GPL-2.0 */
/* The wait step of a thread that has a place in a line. */
#ifndef LAB_LINE_H
#define LAB_LINE_H

#include <locklab/algorithm.h>

/*
 * Spin once, and stay even if told to give up: walking away would strand those
 * behind. locklab's own ticket.c and mcs.c show what it takes to leave.
 */
static inline void wait_in_line(struct ll_thread *me)
{
	bool patient = ll_wait(me);

	(void)patient;
}

#endif /* LAB_LINE_H */
