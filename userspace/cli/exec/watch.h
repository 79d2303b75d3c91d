/* SPDX-License-Identifier: GPL-2.0 */
/* Watching the program from outside, to say why it hangs. */
#ifndef LOCKLAB_EXEC_WATCH_H
#define LOCKLAB_EXEC_WATCH_H

#include "../../posix/session.h"

/* Prints each deadlock and standstill once. */
void explain_hangs(struct session *session, bool abort_on_deadlock);

#endif /* LOCKLAB_EXEC_WATCH_H */
