// SPDX-License-Identifier: GPL-2.0
/*
 * The checker only computes, and is far faster on the host than in an emulated
 * guest. But it loads a student's code. Landlock limits which files that can read,
 * and this seccomp filter refuses the rest: it can change no file, start no process,
 * send no Unix signal, open no socket, and wait for nothing.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/audit.h>
#include <linux/filter.h>
#include <linux/futex.h>
#include <linux/seccomp.h>
#include <stddef.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include "filter.h"

#ifdef __aarch64__
#define OUR_ARCH	AUDIT_ARCH_AARCH64
#else
#define OUR_ARCH	AUDIT_ARCH_X86_64
#endif

#define LOAD(field)	BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, field))
#define SKIP_UNLESS(value, count)	BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, value, 0, count)
#define ACCEPT		BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)
#define REFUSE		BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM)

#define ALLOW(call)	SKIP_UNLESS(SYS_##call, 1), ACCEPT

/* Only if the argument, a 32-bit one, has no bits but @bits. */
#define ALLOW_WITH(call, argument, bits) \
	SKIP_UNLESS(SYS_##call, 4), LOAD(args[argument]), \
	BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, ~(__u32)(bits), 0, 1), REFUSE, ACCEPT

/* Only if the argument is @value. */
#define ALLOW_FOR(call, argument, value) \
	SKIP_UNLESS(SYS_##call, 4), LOAD(args[argument]), SKIP_UNLESS(value, 1), ACCEPT, REFUSE

void filter_system_calls(void)
{
	static struct sock_filter rules[] = {
		LOAD(arch), BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, OUR_ARCH, 1, 0), REFUSE,
		LOAD(nr),

		/* The model's threads, and its watch for an endless loop. */
		ALLOW(rt_sigprocmask), ALLOW(rt_sigaction), ALLOW(rt_sigreturn), ALLOW(sigaltstack),
		ALLOW(setitimer), ALLOW(clock_gettime),

		ALLOW(brk), ALLOW(mmap), ALLOW(mremap), ALLOW(mprotect), ALLOW(munmap),

		ALLOW_WITH(openat, 2, O_RDONLY | O_CLOEXEC | O_DIRECTORY | O_NONBLOCK),
		ALLOW(read), ALLOW(pread64), ALLOW(lseek), ALLOW(getdents64), ALLOW(close),
		ALLOW(fstat), ALLOW(newfstatat), ALLOW(readlinkat), ALLOW(faccessat), ALLOW(getcwd),
		ALLOW(write), ALLOW(writev),

		/* Starting and ending. The filter holds for whatever is started. */
		ALLOW(execve), ALLOW(set_tid_address), ALLOW(getpid), ALLOW(getrandom),
		ALLOW_FOR(futex, 1, FUTEX_WAKE_PRIVATE), ALLOW(exit), ALLOW(exit_group),
#ifdef __x86_64__
		ALLOW(arch_prctl), ALLOW(access), ALLOW(readlink),
#endif
		REFUSE,
	};
	const struct sock_fprog program = { sizeof(rules) / sizeof(*rules), rules };

	if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) ||
	    prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program))
		err(2, "cannot confine the checker");
}
