// SPDX-License-Identifier: GPL-2.0
#include <locklab.h>

int main(void)
{
	int lock = locklab_create("ticket", "hello");

	if (lock < 0 || locklab_lock(lock) || locklab_unlock(lock)) {
		locklab_perror("hello");
		return 1;
	}
	return 0;	/* now look at "locklab stats hello" */
}
