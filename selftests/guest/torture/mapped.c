// SPDX-License-Identifier: GPL-2.0
/*
 * Mapped words: workers sleep on a turn counter, and advance it. A mapped lock
 * has no owner to mourn, so this tries the kernel's part: no wake-up is lost.
 */
#include <stddef.h>
#include <sys/mman.h>

#include "torture.h"

static _Atomic uint32_t *turn(void)
{
	static __thread struct locklab_page *page;
	static __thread int mapped;

	if (mapped != this_round->handle) {
		page = mmap(NULL, sizeof(*page), PROT_READ | PROT_WRITE, MAP_SHARED, device(),
			    LOCKLAB_PAGE_OFFSET(this_round->handle));
		if (page == MAP_FAILED && this_round->ending)
			_exit(0);
		if (page == MAP_FAILED)
			fail("mmap: %m");
		mapped = this_round->handle;
	}
	return (_Atomic uint32_t *)page->words;
}

static struct op futex(unsigned int request, uint32_t value)
{
	return (struct op){ .request = request, .futex = {
		.handle = this_round->handle, .offset = offsetof(struct locklab_page, words),
		.value = value,
	} };
}

static void mapped_step(struct worker *me)
{
	struct op op;
	int result;

	if (!me->index || one_in(2)) {
		linger(me);
		op = futex(LOCKLAB_IOC_FUTEX_WAKE, MAX_WORKERS);
		++*turn();
		must(attempt(&op));
		return;
	}
	me->wish = *turn();
	op = futex(LOCKLAB_IOC_FUTEX_WAIT, me->wish);
	if (one_in(2))
		op.futex.deadline_ns = now() + below(MSEC);
	result = attempt(&op);
	if (!gave_up(result))
		must(result);
}

static bool turn_has_not_moved(const struct worker *worker)
{
	return worker->wish == *turn();
}

/* It may have died between advancing the turn and waking. */
static void wake_for(const struct worker *dead)
{
	call(futex(LOCKLAB_IOC_FUTEX_WAKE, MAX_WORKERS));
}

static void ask_for_page(struct locklab_create *request)
{
	request->flags |= LOCKLAB_CREATE_MAPPED;
}

static bool is_mappable(const struct locklab_kind *kind)
{
	return kind->flags & LOCKLAB_KIND_MAPPABLE;
}

EXERCISE(mapped, .suits = is_mappable, .prepare = ask_for_page, .step = mapped_step,
	 .may_wait = turn_has_not_moved, .mourn = wake_for, .audit = audit_idle);
