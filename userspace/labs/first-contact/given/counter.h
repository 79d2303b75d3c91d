/* SPDX-License-Identifier: GPL-2.0 */
/* What counter.c must do. @device is an open /dev/locklab, and @lock a handle. */
#ifndef LAB_COUNTER_H
#define LAB_COUNTER_H

int make_lock(int device, const char *kind, const char *name);
int take(int device, int lock);
int give_back(int device, int lock);
void add_one(int device, int lock);
long long contended(int device, int lock);

/* The shared counter. Whoever calls you provides these. */
long load_counter(void);
void store_counter(long value);

#endif /* LAB_COUNTER_H */
