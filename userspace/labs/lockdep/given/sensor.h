/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The driver of a sensor. Any of its functions may be called on several CPUs at
 * once, and each must seem to take effect in one instant. All but the handler are
 * called by threads, which may sleep.
 */
#ifndef SENSOR_H
#define SENSOR_H

#include <linux/errno.h>
#include <linux/kernel.h>

int sensor_init(void);
void sensor_exit(void);

/* The gain, and a total of readings. */
long sensor_add_gain(long change);	/* returns the new gain */
long sensor_record(long reading);	/* adds gain times reading; returns the new total */
long sensor_take_total(void);		/* returns the total, and makes it 0 */
long sensor_reset(void);		/* the same, and also makes the gain 1 */

/* Adds to the offset that the chip keeps, and returns the new one. */
long sensor_calibrate(long change);

/* A queue of samples, none of which is negative. */
long sensor_interrupt(long sample);	/* the handler: 0, or -ENOSPC if the queue is full */
long sensor_take_sample(void);		/* the oldest, or -EAGAIN if there is none */
long sensor_resize(unsigned int size);	/* 0, -ENOMEM, or -EBUSY if the samples would not fit */

/* The chip is on a slow bus, such as I2C, so whoever talks to it may have to sleep. */
extern long chip_offset;

static inline long bus_read_offset(void)
{
	might_sleep();
	return READ_ONCE(chip_offset);
}

static inline void bus_write_offset(long offset)
{
	might_sleep();
	WRITE_ONCE(chip_offset, offset);
}

#endif /* SENSOR_H */
