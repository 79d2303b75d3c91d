// SPDX-License-Identifier: GPL-2.0
/* How the rig calls the sensor's driver. */
#include "rig-device.h"
#include "sensor.h"

long chip_offset;

static int start_driver(void)
{
	return sensor_init();
}

static void stop_driver(void)
{
	sensor_exit();
}

static long call_driver(const char *name, const s64 *argument, long *second_result)
{
	if (!strcmp(name, "add_gain"))
		return sensor_add_gain(argument[0]);
	if (!strcmp(name, "record"))
		return sensor_record(argument[0]);
	if (!strcmp(name, "take_total"))
		return sensor_take_total();
	if (!strcmp(name, "reset"))
		return sensor_reset();
	if (!strcmp(name, "calibrate"))
		return sensor_calibrate(argument[0]);
	if (!strcmp(name, "interrupt"))
		return in_interrupt_call(sensor_interrupt, argument[0]);
	if (!strcmp(name, "take_sample"))
		return sensor_take_sample();
	if (!strcmp(name, "resize"))
		return argument[0] > 0 && argument[0] <= 1000 ? sensor_resize(argument[0]) : -EINVAL;

	/* These two go behind the driver's back. */
	if (!strcmp(name, "chip_offset"))
		return chip_offset;
	if (!strcmp(name, "clear_chip"))
		return xchg(&chip_offset, 0);
	return -EOPNOTSUPP;
}
