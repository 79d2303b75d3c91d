// SPDX-License-Identifier: LGPL-2.1
#include <errno.h>
#include <stdlib.h>
#include <sys/syscall.h>

#include "glibc.h"
#include "sharing.h"
#include "waiting.h"

/* An array's elements come in a row, and one look at the mappings does for so long. */
#define FRESH_NS	(NS_PER_SECOND / 100)

struct mapping {
	uintptr_t start, end;
	uint64_t offset, device, inode;
	bool shared;
};

/* START-END rwxs OFFSET MAJOR:MINOR INODE */
static bool parse_line(char *line, uintptr_t address, struct mapping *mapping)
{
	mapping->start = strtoull(line, &line, 16);
	mapping->end = strtoull(line + 1, &line, 16);
	if (address < mapping->start || address >= mapping->end)
		return false;
	mapping->shared = line[4] == 's';
	mapping->offset = strtoull(line + 5, &line, 16);
	mapping->device = strtoull(line, &line, 16) << 32;
	mapping->device |= strtoull(line + 1, &line, 16);
	mapping->inode = strtoull(line, NULL, 10);
	return true;
}

/* With no stdio, and little stack. */
static bool find_mapping(uintptr_t address, struct mapping *mapping)
{
	int fd = open_quietly("/proc/thread-self/maps");
	char text[1024], line[128];
	size_t length = 0;
	bool found = false;
	long size;

	while (!found && (size = glibc()->syscall(SYS_read, fd, text, sizeof(text))) > 0) {
		for (long i = 0; !found && i < size; i++) {
			if (text[i] == '\n') {
				line[length] = '\0';
				length = 0;
				found = parse_line(line, address, mapping);
			} else if (length < sizeof(line) - 1) {
				line[length++] = text[i];
			}
		}
	}
	close_quietly(fd);
	return found;
}

struct sharing sharing_of(const void *object)
{
	static __thread struct { struct mapping mapping; uintptr_t address; uint64_t ns; } last;
	uint64_t now = clock_ns(CLOCK_MONOTONIC);
	uintptr_t address = (uintptr_t)object;
	struct mapping mapping = last.mapping;
	int saved = errno;

	/* To come back to an address, or below it, suggests that it was mapped anew. */
	if (address <= last.address || address >= mapping.end || now - last.ns > FRESH_NS) {
		if (!find_mapping(address, &mapping))
			mapping = (struct mapping){};
		last.mapping = mapping;
		last.ns = now;
	}
	last.address = address;
	errno = saved;
	if (!mapping.shared)
		return (struct sharing){};
	return (struct sharing){
		mix(mix(mix(0, mapping.device), mapping.inode), address - mapping.start + mapping.offset),
		mapping.inode,
	};
}
