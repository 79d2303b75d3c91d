// SPDX-License-Identifier: GPL-2.0
/*
 * One thread serves many jobs through io_uring, and never blocks on a lock.
 *
 * Each job is a chain: lock, sleep, write a letter, unlock. All are submitted at
 * once, with the first sleeping longest. Without the lock their letters would come
 * out backwards; with it, the jobs go one at a time, in order.
 */
#include <stdio.h>
#include <unistd.h>

#include <locklab-uring.h>

#define JOBS	5
#define STEPS	4

static struct io_uring ring;

static struct io_uring_sqe *next_entry(void)
{
	return io_uring_get_sqe(&ring);
}

static void add_job(int job, int lock, int log)
{
	static const char letters[JOBS + 1] = "abcde";
	static struct __kernel_timespec naps[JOBS];
	struct io_uring_sqe *sqe;

	sqe = next_entry();
	locklab_prep_lock(sqe, lock);
	sqe->flags |= IOSQE_IO_LINK;

	/* A timeout ends with ETIME, which would break an ordinary link. */
	naps[job].tv_nsec = (JOBS - job) * 1000000L;
	sqe = next_entry();
	io_uring_prep_timeout(sqe, &naps[job], 0, 0);
	sqe->flags |= IOSQE_IO_HARDLINK;

	sqe = next_entry();
	io_uring_prep_write(sqe, log, &letters[job], 1, 0);
	sqe->flags |= IOSQE_IO_HARDLINK;

	locklab_prep_unlock(next_entry(), lock);
}

int main(void)
{
	int lock = locklab_create("ticket", "event-loop"), log[2];
	char order[JOBS + 1] = "";
	struct io_uring_cqe *cqe;

	if (lock < 0 || pipe(log)) {
		locklab_perror("event-loop");
		return 2;
	}
	if (io_uring_queue_init(JOBS * STEPS, &ring, 0)) {
		fputs("event-loop: io_uring is not available. See 'locklab doctor'.\n", stderr);
		return 2;
	}

	for (int job = 0; job < JOBS; job++)
		add_job(job, lock, log[1]);
	io_uring_submit(&ring);

	for (int left = JOBS * STEPS; left && !io_uring_wait_cqe(&ring, &cqe); left--) {
		if (cqe->res < 0 && cqe->res != -ETIME) {
			fprintf(stderr, "event-loop: %s\n", locklab_strerror(-cqe->res));
			return 1;
		}
		io_uring_cqe_seen(&ring, cqe);
	}

	if (read(log[0], order, JOBS) < 0)
		return 1;
	printf("The jobs wrote %s.\n", order);
	return strcmp(order, "abcde") != 0;
}
