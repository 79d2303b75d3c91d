// SPDX-License-Identifier: GPL-2.0
/*
 * What will become of a call that a Unix signal has broken off?
 *
 * The kernel decides that after we have returned, and does not tell us. So we
 * look at what is pending and foresee it. A signal that comes later can prove us
 * wrong, and whoever asks must cope with a restart that never comes.
 */
#include <linux/sched/signal.h>

#include "restart.h"

static bool ends_the_call(const struct sighand_struct *sighand, int signal, bool handlers_restart)
{
	const struct sigaction *action = &sighand->action[signal - 1].sa;

	if (action->sa_handler == SIG_DFL)
		return !sig_kernel_stop(signal) && !sig_kernel_ignore(signal);
	if (action->sa_handler == SIG_IGN)
		return false;
	return !(handlers_restart && action->sa_flags & SA_RESTART);
}

/* @error is -ERESTARTSYS or -ERESTARTNOHAND. A stop and the freezer restart both. */
bool ll_would_restart(int error)
{
	/* Only a task itself changes this pointer. */
	struct sighand_struct *sighand = rcu_dereference_protected(current->sighand, true);
	bool restarts = true;
	sigset_t pending;
	int signal;

	spin_lock_irq(&sighand->siglock);
	sigorsets(&pending, &current->pending.signal, &current->signal->shared_pending.signal);
	sigandnsets(&pending, &pending, &current->blocked);
	for (signal = 1; signal <= _NSIG && restarts; signal++)
		if (sigismember(&pending, signal))
			restarts = !ends_the_call(sighand, signal, error == -ERESTARTSYS);
	spin_unlock_irq(&sighand->siglock);
	return restarts;
}
