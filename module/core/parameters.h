/* SPDX-License-Identifier: GPL-2.0 */
/* The limits that root can set. They may change at any time: use READ_ONCE(). */
#ifndef LOCKLAB_PARAMETERS_H
#define LOCKLAB_PARAMETERS_H

extern unsigned int ll_max_objects;
extern unsigned int ll_max_atomic_ns;
extern unsigned int ll_max_irq_rate_hz;

#endif /* LOCKLAB_PARAMETERS_H */
