/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOCKLAB_ALARM_H
#define LOCKLAB_ALARM_H

#include "object.h"

#define LL_SOON	msecs_to_jiffies(10)

void ll_alarm(struct ll_object *object, unsigned long delay);
void ll_alarm_anew(struct ll_object *object, unsigned long delay);

int ll_alarms_init(void);
void ll_alarms_exit(void);

#endif /* LOCKLAB_ALARM_H */
