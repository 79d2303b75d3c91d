// SPDX-License-Identifier: GPL-2.0
/*
 * Preloaded into QEMU 7's virtiofsd when an ordinary user shares a folder.
 *
 * That server was written to be started by root, so it first leaves root's groups.
 * A user cannot leave theirs, and it stops. It has only that user's rights, and
 * needs the groups to reach the same files as they do.
 */
#include <grp.h>

int setgroups(size_t count, const gid_t *groups)
{
	return 0;
}
