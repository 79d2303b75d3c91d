// SPDX-License-Identifier: GPL-2.0
/*
 * One bug for each of the kernel's detectors, to show that a clean log means
 * something. Writing a bug's name to the parameter "bug" commits it.
 */
#include <linux/completion.h>
#include <linux/list.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/slab.h>
#include <linux/workqueue.h>

static void invert_lock_order(void)
{
	static DEFINE_MUTEX(first);
	static DEFINE_MUTEX(second);

	mutex_lock(&first);
	mutex_lock(&second);
	mutex_unlock(&second);
	mutex_unlock(&first);

	mutex_lock(&second);
	mutex_lock(&first);
	mutex_unlock(&first);
	mutex_unlock(&second);
}

/* On PREEMPT_RT the inner lock would sleep. */
static void nest_in_raw_lock(void)
{
	static DEFINE_RAW_SPINLOCK(outer);
	static DEFINE_SPINLOCK(inner);

	raw_spin_lock(&outer);
	spin_lock(&inner);
	spin_unlock(&inner);
	raw_spin_unlock(&outer);
}

static void sleep_in_atomic(void)
{
	preempt_disable();
	kfree(kmalloc(8, GFP_KERNEL));
	preempt_enable();
}

static void use_after_free(void)
{
	int *number = kzalloc(sizeof(*number), GFP_KERNEL);
	int *stale = number;

	OPTIMIZER_HIDE_VAR(stale);
	kfree(number);
	if (stale)
		READ_ONCE(*stale);
}

static void shift_too_far(void)
{
	int bits = 40;

	OPTIMIZER_HIDE_VAR(bits);
	pr_info("%d\n", 1 << bits);
}

/* Many, because a stale stack slot can keep the last few looking alive. */
static void leak(void)
{
	for (int i = 0; i < 16; i++) {
		void *lost = kmalloc(64, GFP_KERNEL);

		if (lost)
			memset(lost, i + 1, 64);
		barrier_data(lost);
	}
}

static void do_nothing(struct work_struct *work)
{
}

static void free_pending_timer(void)
{
	struct delayed_work *work = kmalloc(sizeof(*work), GFP_KERNEL);

	if (!work)
		return;
	INIT_DELAYED_WORK(work, do_nothing);
	schedule_delayed_work(work, 1000 * HZ);
	kfree(work);
}

static void add_twice(void)
{
	static LIST_HEAD(list);
	static struct list_head entry;

	list_add(&entry, &list);
	list_add(&entry, &list);
}

static void stall(void)
{
	unsigned long end = jiffies + 60 * HZ;

	preempt_disable();
	while (time_before(jiffies, end))
		cpu_relax();
	preempt_enable();
}

static void hang(void)
{
	static DECLARE_COMPLETION(never);

	wait_for_completion(&never);
}

static void count_unlocked(struct work_struct *work)
{
	static unsigned long count;
	unsigned long end = jiffies + 2 * HZ;

	while (time_before(jiffies, end)) {
		count++;
		barrier_data(&count);
	}
}

static void race(void)
{
	static DECLARE_WORK(left, count_unlocked);
	static DECLARE_WORK(right, count_unlocked);

	schedule_work_on(0, &left);
	schedule_work_on(1, &right);
	flush_work(&left);
	flush_work(&right);
}

static const struct {
	const char *name;
	void (*commit)(void);
} bugs[] = {
	{ "lock-order", invert_lock_order },
	{ "wait-context", nest_in_raw_lock },
	{ "sleep-in-atomic", sleep_in_atomic },
	{ "use-after-free", use_after_free },
	{ "shift", shift_too_far },
	{ "leak", leak },
	{ "pending-timer", free_pending_timer },
	{ "double-add", add_twice },
	{ "stall", stall },
	{ "hang", hang },
	{ "race", race },
};

static int commit_bug(const char *name, const struct kernel_param *parameter)
{
	for (int i = 0; i < ARRAY_SIZE(bugs); i++) {
		if (sysfs_streq(name, bugs[i].name)) {
			bugs[i].commit();
			return 0;
		}
	}
	return -EINVAL;
}
module_param_call(bug, commit_bug, NULL, NULL, 0200);

MODULE_DESCRIPTION("Deliberate bugs for the kernel's detectors");
MODULE_LICENSE("GPL");
