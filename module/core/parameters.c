// SPDX-License-Identifier: GPL-2.0
/* The module's parameters. */
#include <linux/moduleparam.h>
#include <linux/time64.h>

#include "parameters.h"

unsigned int ll_max_objects = 65536;
module_param_named(max_objects, ll_max_objects, uint, 0644);
MODULE_PARM_DESC(max_objects, "Live objects for each user");

static int set_atomic_ns(const char *text, const struct kernel_param *param)
{
	return param_set_uint_minmax(text, param, NSEC_PER_USEC, 10 * NSEC_PER_MSEC);
}

static const struct kernel_param_ops atomic_ns_ops = {
	.set = set_atomic_ns,
	.get = param_get_uint,
};

unsigned int ll_max_atomic_ns = 100 * NSEC_PER_USEC;
module_param_cb(max_atomic_ns, &atomic_ns_ops, &ll_max_atomic_ns, 0644);
MODULE_PARM_DESC(max_atomic_ns, "Longest stretch with interrupts or preemption off (1 us to 10 ms)");

static int set_irq_rate(const char *text, const struct kernel_param *param)
{
	return param_set_uint_minmax(text, param, 0, 100000);
}

static const struct kernel_param_ops irq_rate_ops = {
	.set = set_irq_rate,
	.get = param_get_uint,
};

unsigned int ll_max_irq_rate_hz = 10000;
module_param_cb(max_irq_rate_hz, &irq_rate_ops, &ll_max_irq_rate_hz, 0644);
MODULE_PARM_DESC(max_irq_rate_hz, "Rate of all interrupt timers together (up to 100000)");
