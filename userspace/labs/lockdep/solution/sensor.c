// SPDX-License-Identifier: GPL-2.0
/* A sensor's driver. sensor.h says what each function does. */
#include <linux/cleanup.h>
#include <linux/mutex.h>
#include <linux/slab.h>
#include <linux/spinlock.h>

#include "sensor.h"

static DEFINE_MUTEX(gain_lock);
static long gain = 1;

static DEFINE_MUTEX(total_lock);
static long total;

static DEFINE_SPINLOCK(queue_lock);
static long *samples;
static unsigned int room = 2, queued;

int sensor_init(void)
{
	samples = kcalloc(room, sizeof(*samples), GFP_KERNEL);
	return samples ? 0 : -ENOMEM;
}

void sensor_exit(void)
{
	kfree(samples);
}

/* The caller of these three holds queue_lock. */

static long push_sample(long sample)
{
	if (queued == room)
		return -ENOSPC;
	samples[queued++] = sample;
	return 0;
}

static long pop_sample(void)
{
	long oldest = samples[0];

	if (!queued)
		return -EAGAIN;
	queued--;
	for (unsigned int i = 0; i < queued; i++)
		samples[i] = samples[i + 1];
	return oldest;
}

/* Moves the queue into *@buffer if it fits. Either way, *@buffer is then the one to free. */
static long move_samples(long **buffer, unsigned int size)
{
	if (queued > size)
		return -EBUSY;
	memcpy(*buffer, samples, queued * sizeof(*samples));
	swap(*buffer, samples);
	room = size;
	return 0;
}

/* BEGIN SOLUTION: there are four mistakes in the locking from here on. */
/* gain_lock is taken before total_lock. */

static DEFINE_MUTEX(bus_lock);

long sensor_add_gain(long change)
{
	guard(mutex)(&gain_lock);
	return gain += change;
}

long sensor_record(long reading)
{
	guard(mutex)(&gain_lock);
	guard(mutex)(&total_lock);
	return total += gain * reading;
}

long sensor_take_total(void)
{
	long taken = 0;

	guard(mutex)(&total_lock);
	swap(taken, total);
	return taken;
}

long sensor_reset(void)
{
	guard(mutex)(&gain_lock);
	gain = 1;
	return sensor_take_total();
}

long sensor_calibrate(long change)
{
	long offset;

	mutex_lock(&bus_lock);
	offset = bus_read_offset() + change;
	bus_write_offset(offset);
	mutex_unlock(&bus_lock);
	return offset;
}

/* Interrupts are off already. */
long sensor_interrupt(long sample)
{
	guard(spinlock)(&queue_lock);
	return push_sample(sample);
}

long sensor_take_sample(void)
{
	unsigned long flags;
	long sample;

	spin_lock_irqsave(&queue_lock, flags);
	sample = pop_sample();
	spin_unlock_irqrestore(&queue_lock, flags);
	return sample;
}

long sensor_resize(unsigned int size)
{
	long *buffer = kcalloc(size, sizeof(*buffer), GFP_KERNEL);
	long error;

	if (!buffer)
		return -ENOMEM;
	spin_lock_irq(&queue_lock);
	error = move_samples(&buffer, size);
	spin_unlock_irq(&queue_lock);
	kfree(buffer);
	return error;
}
/* END SOLUTION */

/* STARTER: static DEFINE_SPINLOCK(bus_lock); */

/* STARTER: long sensor_add_gain(long change) */
/* STARTER: { */
	/* STARTER: long result; */

	/* STARTER: mutex_lock(&gain_lock); */
	/* STARTER: result = gain += change; */
	/* STARTER: mutex_unlock(&gain_lock); */
	/* STARTER: return result; */
/* STARTER: } */

/* STARTER: long sensor_record(long reading) */
/* STARTER: { */
	/* STARTER: long result; */

	/* STARTER: mutex_lock(&total_lock); */
	/* STARTER: mutex_lock(&gain_lock); */
	/* STARTER: result = total += gain * reading; */
	/* STARTER: mutex_unlock(&gain_lock); */
	/* STARTER: mutex_unlock(&total_lock); */
	/* STARTER: return result; */
/* STARTER: } */

/* STARTER: long sensor_take_total(void) */
/* STARTER: { */
	/* STARTER: long taken; */

	/* STARTER: mutex_lock(&total_lock); */
	/* STARTER: taken = total; */
	/* STARTER: total = 0; */
	/* STARTER: mutex_unlock(&total_lock); */
	/* STARTER: return taken; */
/* STARTER: } */

/* STARTER: long sensor_reset(void) */
/* STARTER: { */
	/* STARTER: long taken; */

	/* STARTER: mutex_lock(&gain_lock); */
	/* STARTER: gain = 1; */
	/* STARTER: taken = sensor_take_total(); */
	/* STARTER: mutex_unlock(&gain_lock); */
	/* STARTER: return taken; */
/* STARTER: } */

/* STARTER: long sensor_calibrate(long change) */
/* STARTER: { */
	/* STARTER: long offset; */

	/* STARTER: spin_lock(&bus_lock); */
	/* STARTER: offset = bus_read_offset() + change; */
	/* STARTER: bus_write_offset(offset); */
	/* STARTER: spin_unlock(&bus_lock); */
	/* STARTER: return offset; */
/* STARTER: } */

/* STARTER: long sensor_interrupt(long sample) */
/* STARTER: { */
	/* STARTER: long error; */

	/* STARTER: spin_lock(&queue_lock); */
	/* STARTER: error = push_sample(sample); */
	/* STARTER: spin_unlock(&queue_lock); */
	/* STARTER: return error; */
/* STARTER: } */

/* STARTER: long sensor_take_sample(void) */
/* STARTER: { */
	/* STARTER: long sample; */

	/* STARTER: spin_lock(&queue_lock); */
	/* STARTER: sample = pop_sample(); */
	/* STARTER: spin_unlock(&queue_lock); */
	/* STARTER: return sample; */
/* STARTER: } */

/* STARTER: long sensor_resize(unsigned int size) */
/* STARTER: { */
	/* STARTER: long *buffer, error; */

	/* STARTER: spin_lock(&queue_lock); */
	/* STARTER: buffer = kcalloc(size, sizeof(*buffer), GFP_KERNEL); */
	/* STARTER: error = buffer ? move_samples(&buffer, size) : -ENOMEM; */
	/* STARTER: spin_unlock(&queue_lock); */
	/* STARTER: kfree(buffer); */
	/* STARTER: return error; */
/* STARTER: } */
