/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOCKLAB_URING_H
#define LOCKLAB_URING_H

struct io_uring_cmd;

int ll_uring_cmd(struct io_uring_cmd *cmd, unsigned int issue_flags);

#endif /* LOCKLAB_URING_H */
