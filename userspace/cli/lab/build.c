// SPDX-License-Identifier: GPL-2.0
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "build.h"
#include "front/message.h"
#include "front/prefix.h"
#include "process.h"
#include "sandbox.h"

#define GRADER		PREFIX_SOURCES "/userspace/labs/grader"
#define WALL_SECONDS	300
#define MAX_MESSAGES	1200

/* Several checks use one file, and a class hands in many copies of a starter. */
static struct build {
	char *key;
	char *product;		/* NULL if it failed */
	char *messages;
	struct build *next;
} *builds;

static char *prefix, *kernel_tree, *symbols;

static void allow_tools(void)
{
	static const char *const system[] = {
		"bin", "lib", "lib64", "sbin", "usr/bin", "usr/include", "usr/lib", "usr/lib64",
		"usr/libexec/gcc", "usr/sbin", "etc/ld.so.cache",
	};
	static const char *const ours[] = {
		"bin/locklab", "include", "lib", PREFIX_PROGRAMS, GRADER "/build",
		PREFIX_SOURCES "/module/include", PREFIX_SOURCES "/scripts", PREFIX_SOURCES "/uapi",
		PREFIX_SOURCES "/userspace/check/include", PREFIX_SOURCES "/userspace/native/include",
	};
	/* A distribution's headers are a few folders that link to each other. */
	static const char *const kernel[] = { ".", "source", "scripts", "tools", "include/linux/../.." };

	for (size_t i = 0; i < sizeof(system) / sizeof(*system); i++)
		sandbox_allow("", system[i]);
	for (size_t i = 0; i < sizeof(ours) / sizeof(*ours); i++)
		sandbox_allow(prefix, ours[i]);
	for (size_t i = 0; i < sizeof(kernel) / sizeof(*kernel); i++)
		sandbox_allow(kernel_tree, kernel[i]);
	sandbox_allow("", symbols);
}

void prepare_builds(const char *kernel)
{
	char *script = prefix_path(GRADER "/prepare"), *folder = scratch_folder();
	char *answer = format("%s/answer", folder), *lines;
	const char *argv[3] = { script, kernel };
	const struct child child = { .argv = argv };

	/* Once, and first: a stale build is about to replace this very program. */
	prefix = prefix_path(".");
	if (run_logged(child, answer, NULL).status)
		die("cannot grade without a guest: see the message above");
	lines = read_bytes(answer, SIZE_MAX).data;
	kernel_tree = strsep(&lines, "\n");
	symbols = strsep(&lines, "\n");
	allow_tools();
	free(answer);
	free(folder);
	free(script);
}

const char *host_prefix(void)
{
	return prefix;
}

static void confine(const void *folder)
{
	if (chdir(folder) || clearenv() || setenv("PATH", "/usr/bin:/bin", 1) ||
	    setenv("HOME", folder, 1) || setenv("TMPDIR", folder, 1))
		die("cannot work in %s", (const char *)folder);
	sandbox_enter(folder);
}

static void copy_into(const char *path, const char *name, void *folder)
{
	struct bytes bytes = read_bytes(path, SIZE_MAX);

	create_file(folder, name, bytes.data, bytes.size);
	free(bytes.data);
}

static void copy_part(const char *parent, const char *part, char *folder)
{
	char *from = format("%s/%s", parent, part);

	visit_files(from, copy_into, folder);
	free(from);
}

/* Takes over @key. A new build has neither product nor messages. */
static struct build *find_build(char *key)
{
	struct build *build;

	for (build = builds; build; build = build->next) {
		if (!strcmp(build->key, key)) {
			free(key);
			return build;
		}
	}
	build = allocate(1, sizeof(*build));
	*build = (struct build) { .key = key, .next = builds };
	builds = build;
	return build;
}

static void compile(struct build *build, const char *folder, const char *as, const char *file)
{
	char *script = format("%s/" GRADER "/build", prefix), *log = format("%s/.log", folder);
	const char *argv[7] = { script, as, file, prefix, kernel_tree, symbols };
	const struct child child = {
		.argv = argv, .seconds = WALL_SECONDS, .prepare = confine, .context = folder,
	};
	struct child_end end = run_logged(child, log, log);

	if (end.late)
		build->messages = format("The compiler took more than %d s.", WALL_SECONDS);
	else
		build->messages = read_bytes(log, MAX_MESSAGES).data;
	if (!end.status && !end.late)
		build->product = format("%s/product", folder);
	free(log);
	free(script);
}

const char *build_submitted(const struct lab *lab, const struct check *check, struct bytes source,
			    struct mark *mark)
{
	static const char *const forms[] = {
		[BY_CHECKER] = "checked", [BY_TEST] = "library", [BY_RUN] = "module",
	};
	const char *file = check->type != BY_TEST && check->through ? check->through : check->file;
	struct build *build = find_build(format("%s/%s/%s/%s/%s", lab->name, forms[check->type],
						file, check->file, source.data));

	if (!build->messages) {
		char *folder = scratch_folder();

		/* The given files are the lab's own, whatever was handed in. */
		create_file(folder, check->file, source.data, source.size);
		copy_part(lab->folder, "given", folder);
		compile(build, folder, forms[check->type], file);
		free(folder);
	}
	if (!build->product)
		fail_mark(mark, "%s does not compile:\n%s", check->file, build->messages);
	return build->product;
}

const char *build_test(const struct lab *lab, const struct check *check)
{
	struct build *build = find_build(format("%s/test/%s", lab->name, check->through));

	if (!build->messages) {
		char *folder = scratch_folder();

		copy_part(lab->folder, "private", folder);
		copy_part(lab->folder, "given", folder);
		copy_part(prefix, GRADER, folder);
		compile(build, folder, "test", check->through);
		free(folder);
	}
	if (!build->product)
		die("the lab's own private/%s does not compile:\n%s", check->through, build->messages);
	return build->product;
}
