/* SPDX-License-Identifier: GPL-2.0 OR LGPL-2.1 */
/* The kernel's ways to print and to stop, over the platform's ll_print() and BUG_ON(). */
#ifndef LOCKLAB_PRINTK_H
#define LOCKLAB_PRINTK_H

#define KERN_ALERT	""
#define KERN_ERR	""
#define KERN_WARNING	""
#define KERN_NOTICE	""
#define KERN_INFO	""
#define KERN_DEBUG	""
#define KERN_CONT	""

#define printk		ll_print
#define pr_alert	ll_print
#define pr_err		ll_print
#define pr_warn		ll_print
#define pr_notice	ll_print
#define pr_info		ll_print
#define pr_cont		ll_print
#define pr_debug(...)	((void)sizeof(ll_print(__VA_ARGS__)))

#define WARN(condition, ...)		WARN_ON((pr_debug(__VA_ARGS__), (condition)))
#define WARN_ONCE(condition, ...)	WARN(condition, __VA_ARGS__)
#define BUG()				do { BUG_ON(true); __builtin_unreachable(); } while (0)

#endif /* LOCKLAB_PRINTK_H */
