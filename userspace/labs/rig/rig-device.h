/* SPDX-License-Identifier: GPL-2.0 */
/* /dev/rig. A lab's calls.c includes this, and defines the three functions below. */
#ifndef RIG_DEVICE_H
#define RIG_DEVICE_H

#if !defined(CONFIG_PROVE_LOCKING) || !defined(CONFIG_KASAN_GENERIC) || !defined(CONFIG_PREEMPT_RCU)
#error "This lab needs the kernel's detectors. Give locklab-vm --kernel debug."
#endif

#include <linux/debug_locks.h>
#include <linux/irq_work.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "rig-locks.h"
#include "rig-memory.h"

#define MAX_ROUNDS	100000

static int start_driver(void);
static void stop_driver(void);

/* Returns -EOPNOTSUPP if the driver has no function of this name. */
static long call_driver(const char *name, const s64 *argument, long *second_result);

WRAPPERS

static bool driver_ended;

struct interrupt {
	struct irq_work work;
	long (*handler)(long value);
	long value;
};

static void handle_interrupt(struct irq_work *work)
{
	struct interrupt *interrupt = container_of(work, struct interrupt, work);

	interrupt->value = interrupt->handler(interrupt->value);
}

/* Calls @handler in a real interrupt, which this CPU sends to itself. */
static __maybe_unused long in_interrupt_call(long (*handler)(long value), long value)
{
	struct interrupt interrupt = { IRQ_WORK_INIT(handle_interrupt), handler, value };

	guard(preempt)();
	irq_work_queue(&interrupt.work);
	while (irq_work_is_busy(&interrupt.work))
		cpu_relax();
	return READ_ONCE(interrupt.value);
}

static void make_call(struct player *me, struct rig_call *call)
{
	unsigned int depth = lockdep_depth(current);
	char name[sizeof(call->text)];
	long second_result = 0;

	strscpy(name, call->text);
	*strchrnul(name, '(') = '\0';
	me->call = call;
	call->result[0] = call_driver(name, call->arguments, &second_result);
	call->result[1] = second_result;

	if (debug_locks && lockdep_depth(current) > depth) {
		debug_show_held_locks(current);
		panic("%s returns with a lock held", call->text);
	}
}

static void play(struct player *me, struct rig_call *calls, unsigned int count)
{
	WRITE_ONCE(me->task, current);
	while (race.rounds && !READ_ONCE(me->other->task))
		cond_resched();
	for (unsigned int round = 0; round < max(race.rounds, 1U); round++)
		for (unsigned int i = 0; i < count && calls[i].text[0]; i++)
			make_call(me, &calls[i]);
	if (race.rounds)
		return;

	/* Whatever RCU would let go while the other stands still, goes now. */
	await_turn(me);
	WRITE_ONCE(me->resting, true);
	if ((me->deferred || me->other->deferred) && !me->other->done && !me->other->reading)
		finish_deferred_frees();
	me->unfenced_count = 0;
	memset(me->held, 0, sizeof(me->held));
	me->done = true;
	if (!me->other->done)
		give_turn(me->other);
}

static void play_second(struct work_struct *work)
{
	play(&players[1], race.calls + 1, RIG_CALLS - 1);
}

static void run_race(void)
{
	players[0] = (struct player) { .other = &players[1], .call = &race.calls[0] };
	players[1] = (struct player) { .other = &players[0], .call = &race.calls[1], .done = true };
	turn = players;

	migrate_disable();
	second_cpu = cpumask_any_but(cpu_online_mask, smp_processor_id());
	if (race.rounds)
		give_turn(&players[1]);
	play(&players[0], race.calls, 1);
	migrate_enable();
	flush_work(&second_work);
	WRITE_ONCE(players[0].task, NULL);
	WRITE_ONCE(players[1].task, NULL);
}

static long race_ioctl(struct rig_race __user *user)
{
	if (copy_from_user(&race, user, sizeof(race)))
		return -EFAULT;
	if (race.rounds > MAX_ROUNDS || (race.rounds && race.stop_at))
		return -EINVAL;
	if (driver_ended)
		return -ESHUTDOWN;
	if (num_online_cpus() < 2)
		return -ENODEV;
	for (int i = 0; i < RIG_CALLS; i++)
		if (!memchr(race.calls[i].text, 0, sizeof(race.calls[i].text)))
			return -EINVAL;

	run_race();
	if (!debug_locks || test_taint(TAINT_WARN))
		return -ENOTRECOVERABLE;
	return copy_to_user(user, &race, sizeof(race)) ? -EFAULT : 0;
}

/* Returns whether it was too soon for the driver's code to go. */
static bool end_driver(void)
{
	if (!driver_ended)
		stop_driver();
	driver_ended = true;
	return READ_ONCE(callback_unawaited);
}

/* A mutex here would be in every report of lockdep's, so a second caller is turned away. */
static long rig_ioctl(struct file *file, unsigned int command, unsigned long argument)
{
	static unsigned long busy;
	long result = 0;

	if (test_and_set_bit_lock(0, &busy))
		return -EBUSY;
	if (command == RIG_RACE)
		result = race_ioctl((void __user *)argument);
	else if (command == RIG_FORGET)
		block_count = 0;
	else if (command == RIG_UNFREED)
		result = count_unfreed();
	else if (command == RIG_END)
		result = end_driver();
	else
		result = -ENOTTY;
	clear_bit_unlock(0, &busy);
	return result;
}

static const struct file_operations rig_operations = {
	.owner = THIS_MODULE,
	.unlocked_ioctl = rig_ioctl,
};

static struct miscdevice rig_device = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = "rig",
	.fops = &rig_operations,
};

static int __init rig_init(void)
{
	int error = start_driver();

	if (error)
		return error;
	INIT_WORK(&second_work, play_second);
	error = misc_register(&rig_device);
	if (error)
		stop_driver();
	return error;
}
module_init(rig_init);

static void __exit rig_exit(void)
{
	misc_deregister(&rig_device);
	end_driver();
	finish_deferred_frees();
}
module_exit(rig_exit);

MODULE_DESCRIPTION("A lab's driver, in a rig that forces its interleavings");
MODULE_LICENSE("GPL");

#endif /* RIG_DEVICE_H */
