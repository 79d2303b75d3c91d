// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "front/message.h"
#include "subject.h"

void subject_vet(const struct job *job)
{
	if (locklab_fd() < 0)
		die("%s With --path native, a run needs no module.", locklab_strerror(errno));
}

int subject_create(const struct job *job)
{
	const char *kind = job->kind->declared.name;
	char *label = format("run-%s-%u", kind, job->run.threads);
	int handle = locklab_create_with(kind, label, &job->settings);

	if (handle < 0)
		fail_trial("cannot create a %s. %s", kind, locklab_strerror(errno));
	free(label);
	return handle;
}

void subject_read(int handle, struct locklab_stats *stats)
{
	if (locklab_stats(handle, stats))
		fail_trial("cannot read the statistics. %s", locklab_strerror(errno));
}
