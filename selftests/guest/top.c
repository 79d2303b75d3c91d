// SPDX-License-Identifier: GPL-2.0
/* "locklab top", driven through a pseudo-terminal, and into a pipe. */
#include <poll.h>
#include <pty.h>
#include <sys/ioctl.h>

#include "support/harness.h"
#include "support/shell.h"

/* As a VT100 has them. */
#define CLEAR		"\033[H\033[J"
#define DOWN		"\033OB"
#define LEFT		"\033OD"
#define REPAINT		"\f"
#define LAST_LINE	"q quit"

struct terminal {
	int master;
	pid_t top;
	char seen[16384];
};

static void resize(struct terminal *terminal, int rows, int columns)
{
	const struct winsize size = { .ws_row = rows, .ws_col = columns };

	must(or_errno(ioctl(terminal->master, TIOCSWINSZ, &size)));
}

static void type(struct terminal *terminal, const char *keys)
{
	must(or_errno(write(terminal->master, keys, strlen(keys))));
}

static const char *read_until(struct terminal *terminal, const char *first, const char *last)
{
	struct pollfd output = { .fd = terminal->master, .events = POLLIN };
	const char *start = NULL;
	size_t size = 0;

	while (!start || !strstr(start, last)) {
		ssize_t got = poll(&output, 1, 12 * PATIENCE / MSEC) <= 0 ? -1 :
			      read(output.fd, terminal->seen + size, sizeof(terminal->seen) - 1 - size);

		if (got <= 0)
			fail("top ended or fell silent, after: %s", terminal->seen);
		size += got;
		terminal->seen[size] = '\0';
		start = strstr(terminal->seen, first);
	}
	return start;
}

/* curses sends only what has changed, so ask for the whole screen, until it has @part. */
static const char *screen_with(struct terminal *terminal, const char *part)
{
	uint64_t since = now();

	for (;;) {
		const char *screen;

		type(terminal, REPAINT);
		screen = read_until(terminal, CLEAR, LAST_LINE);
		if (strstr(screen, part))
			return screen;
		if (!nap(since))
			fail("the screen never showed '%s': %s", part, screen);
	}
}

static void start_top(struct terminal *terminal, const char *type)
{
	terminal->top = must(or_errno(forkpty(&terminal->master, NULL, NULL,
					      &(struct winsize){ .ws_row = 24, .ws_col = 80 })));
	if (!terminal->top) {
		setenv("TERM", type, 1);
		execlp("locklab", "locklab", "top", "--interval", "100ms", NULL);
		_exit(127);
	}
	read_until(terminal, CLEAR, LAST_LINE);
}

static bool is_cooked(const struct terminal *terminal)
{
	struct termios modes;

	must(or_errno(tcgetattr(terminal->master, &modes)));
	return (modes.c_lflag & (ICANON | ECHO)) == (ICANON | ECHO);
}

/* Two locks, of which the younger has a waiter. */
static struct actor *set_scene(void)
{
	int quiet = must(call(create_op("spin", "quiet", (struct locklab_create){})));
	int wanted = must(call(create_op("park", "wanted", (struct locklab_create){})));
	struct actor *waiter = new_thread();

	must(call(LOCK(quiet)));
	must(call(UNLOCK(quiet)));
	must(call(LOCK(wanted)));
	block(waiter, LOCK(wanted));
	return waiter;
}

TEST(objects_are_listed_by_contention_and_open)
{
	struct actor *waiter = set_scene();
	struct terminal terminal;
	const char *screen;

	start_top(&terminal, "vt100");
	EXPECT_FALSE(is_cooked(&terminal));
	screen = screen_with(&terminal, "wanted");
	EXPECT_CONTAINS(screen, "WAIT-p99");
	EXPECT_CONTAINS(strstr(screen, "wanted"), "quiet");

	type(&terminal, "\r");
	EXPECT_CONTAINS(screen_with(&terminal, "wanted: park"), text("%d s", waiter->tid));
	type(&terminal, LEFT DOWN "\r");
	screen = screen_with(&terminal, "quiet: spin");
	EXPECT_CONTAINS(screen, "Holds: p50");
	EXPECT_CONTAINS(screen, "####");

	type(&terminal, "q");
	EXPECT_EQ(0, reap(terminal.top));
	EXPECT_TRUE(is_cooked(&terminal));
}

TEST(narrow_terminal_loses_columns_and_keeps_names)
{
	struct terminal terminal;
	const char *screen;

	set_scene();
	start_top(&terminal, "no-such-terminal");
	resize(&terminal, 6, 28);
	WAIT_UNTIL(!strstr(screen = screen_with(&terminal, "WAITERS"), "WAIT-p99"));
	EXPECT_CONTAINS(screen, "wanted");

	/* top clears the screen for each new size, and so shows that it has drawn at this one. */
	resize(&terminal, 1, 1);
	type(&terminal, DOWN "\r" DOWN LEFT REPAINT);
	read_until(&terminal, CLEAR, CLEAR);
	resize(&terminal, 40, 120);
	EXPECT_CONTAINS(screen_with(&terminal, "HOLD-p99"), "quiet");

	type(&terminal, "\003");
	EXPECT_EQ(128 + SIGINT, reap(terminal.top));
	EXPECT_TRUE(is_cooked(&terminal));
}

TEST(pipe_gets_plain_snapshots_with_rates)
{
	struct actor *runner = new_thread();
	int busy = must(call(create_op("spin", "busy", (struct locklab_create){})));
	const char *said;

	set_scene();
	begin(runner, RUN(busy, .duration_ns = 600 * SEC, .think_ns = 100 * USEC));
	/* It ends when awk has seen a rate, and closes the pipe. */
	said = output_of("locklab top --interval 50ms | awk '$NF == \"busy\" && $3 + 0 > 0 { print $2; exit }'");
	EXPECT_STREQ("spin\n", said);
	interrupt(runner);

	EXPECT_STREQ("park 0 1\nspin 0 0\npark 0 1\nspin 0 0\n",
		     output_of("locklab top --interval 10ms --count 2 | awk '/\\033/; $NF == \"wanted\" || $NF == \"quiet\" { print $2, $3 + 0, $5 }'"));
}

TEST_HARNESS_MAIN
