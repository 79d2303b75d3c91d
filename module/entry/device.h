/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOCKLAB_DEVICE_H
#define LOCKLAB_DEVICE_H

int ll_device_init(void);
void ll_device_exit(void);

#endif /* LOCKLAB_DEVICE_H */
