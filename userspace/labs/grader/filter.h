/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOCKLAB_FILTER_H
#define LOCKLAB_FILTER_H

/* From here on this process can compute, read files, and use the descriptors that it has. */
void filter_system_calls(void);

#endif /* LOCKLAB_FILTER_H */
