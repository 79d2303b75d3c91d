// SPDX-License-Identifier: GPL-2.0
/*
 * Calling an object's watchdog. Only the work item is known here, and not what
 * it does, so the wait steps can call for help from the layer above them.
 */
#include "alarm.h"

static struct workqueue_struct *alarms;

/* Have the watchdog come after @delay jiffies, unless it is coming already. */
void ll_alarm(struct ll_object *object, unsigned long delay)
{
	/*
	 * Either we see that the work is no longer pending, or it sees why we
	 * called. Pairs with set_work_pool_and_clear_pending().
	 */
	smp_mb();
	if (!delayed_work_pending(&object->watchdog))
		queue_delayed_work(alarms, &object->watchdog, delay);
}

/* The same, whenever it was to come. Any context. */
void ll_alarm_anew(struct ll_object *object, unsigned long delay)
{
	mod_delayed_work(alarms, &object->watchdog, delay);
}

int __init ll_alarms_init(void)
{
	alarms = alloc_workqueue("locklab", WQ_UNBOUND | WQ_HIGHPRI, 0);
	return alarms ? 0 : -ENOMEM;
}

void ll_alarms_exit(void)
{
	destroy_workqueue(alarms);
}
