/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A routing table: for each network, a gateway and the largest packet that it takes,
 * its MTU. Any of these functions may be called on several CPUs at once, by threads,
 * which may sleep. Each must seem to take effect in one instant.
 *
 * No number is negative. A network that is not there gives -ENOENT, and any change
 * may fail with -ENOMEM.
 */
#ifndef ROUTES_H
#define ROUTES_H

#include <linux/errno.h>

/* Frees the table. Once it returns, the module's code may be gone. */
void routes_exit(void);

/* Returns the gateway, and sets *@mtu to that gateway's. */
long route_lookup(long network, long *mtu);

long route_add(long network, long gateway, long mtu);		/* 0 or -EEXIST */
long route_change(long network, long gateway, long mtu);	/* 0 */
long route_remove(long network);				/* 0 */

#endif /* ROUTES_H */
