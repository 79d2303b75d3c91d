// SPDX-License-Identifier: GPL-2.0
/* What "locklab trace" makes of a known sequence of calls. */
#include "support/harness.h"
#include "support/shell.h"

#define FILE_NAME	"/tmp/trace_spans.json"
#define READY		"/tmp/trace_spans.ready"

/* The traced command only waits for its input to end: a trace has every thread's events. */
static FILE *begin_trace(void)
{
	FILE *input;

	unlink(READY);
	input = popen("exec locklab trace -o " FILE_NAME " --buffer 1 -- sh -c ': >" READY "; cat' 2>/dev/null",
		      "we");
	for (uint64_t since = now(); access(READY, F_OK); usleep(10000))
		if (!input || now() - since > 12 * PATIENCE)
			fail("the traced command never started");
	return input;
}

TEST(spans_nest_and_tell_what_each_thread_did)
{
	int first = must(call(create_op("park", "a\"\\<é", (struct locklab_create){})));
	FILE *trace = begin_trace();
	int second = must(call(create_op("park", "b", (struct locklab_create){})));
	int items = must(call(create_op("semaphore", "s", (struct locklab_create){ .value = 1 })));
	struct actor *other = new_thread();

	pthread_setname_np(other->thread, "other");
	must(call(LOCK(first)));
	must(call(LOCK(second)));
	must(call(UNLOCK(first)));
	must(perform(other, WAIT(items)));
	block(other, LOCK(second));
	WAIT_UNTIL(thread_row(second, other->tid).state == LOCKLAB_THREAD_SLEEPING);
	ASSERT_EQ(-EINTR, interrupt(other));
	ASSERT_EQ(0, pclose(trace));

	EXPECT_STREQ("holding a\"\\<é\nholding b\nholding b continued unfinished\nnested\n"
		     "other\nacquired s\nspinning b\nsleeping b\nspinning b gave_up\n",
		     output_of("jq -r 'def spans(tid): [.traceEvents[] | select(.tid == tid and .ts)] | sort_by(.ts);\n"
			       "def show: .[] | [.name] + (.args | keys - [\"id\", \"object\"]) | join(\" \");\n"
			       "def ns: (.ts + .dur) * 1000 | round;\n"
			       "(spans(%d) | show, (select((.[0] | ns) == (.[1] | ns)) | \"nested\")),\n"
			       "(.traceEvents[] | select(.ph == \"M\" and .tid == %d).args.name),\n"
			       "(spans(%d) | show)' " FILE_NAME, gettid(), other->tid, other->tid));
}

TEST_HARNESS_MAIN
