// SPDX-License-Identifier: LGPL-2.1
/*
 * dladdr() knows only exported symbols, and takes the loader's lock. The locks
 * of a student's program are not exported, so read the file's own symbol table.
 */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <link.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "glibc.h"
#include "names.h"

#define REMEMBERED	509
/* Leaves room for an offset, which tells apart two names that were cut. */
#define SYMBOL_SIZE	48

struct symbol {
	char name[SYMBOL_SIZE];
	uintptr_t start;
	size_t size;			/* 0 if the name is only the file's */
};

static struct known {
	const void *address;
	char name[LOCKLAB_NAME_SIZE];
} known[REMEMBERED];

static const size_t sizes[POSIX_TYPES] = {
	[MUTEX]		= sizeof(pthread_mutex_t),
	[RWLOCK]	= sizeof(pthread_rwlock_t),
	[SPINLOCK]	= sizeof(pthread_spinlock_t),
	[SEMAPHORE]	= sizeof(sem_t),
	[COND]		= sizeof(pthread_cond_t),
	[BARRIER]	= sizeof(pthread_barrier_t),
};

static bool fits(size_t offset, size_t length, size_t size)
{
	return offset <= size && length <= size - offset;
}

static bool search_table(const char *file, const Elf64_Shdr *table, const Elf64_Shdr *strings,
			 uintptr_t offset, struct symbol *symbol)
{
	const Elf64_Sym *row = (const void *)(file + table->sh_offset);

	for (size_t left = table->sh_size / sizeof(*row); left; left--, row++) {
		const char *name = file + strings->sh_offset + row->st_name;
		size_t room = strings->sh_size - row->st_name;

		if (offset - row->st_value >= row->st_size || row->st_shndx == SHN_UNDEF ||
		    ELF64_ST_TYPE(row->st_info) == STT_TLS || row->st_name >= strings->sh_size)
			continue;
		snprintf(symbol->name, SYMBOL_SIZE, "%.*s",
			 (int)(room < SYMBOL_SIZE ? room : SYMBOL_SIZE - 1), name);
		symbol->start += row->st_value;
		symbol->size = row->st_size;
		return true;
	}
	return false;
}

static void search_file(const char *file, size_t size, uintptr_t offset, struct symbol *symbol)
{
	const Elf64_Ehdr *header = (const void *)file;
	const Elf64_Shdr *sections;

	if (size < sizeof(*header) || memcmp(file, ELFMAG, SELFMAG) != 0 ||
	    !fits(header->e_shoff, header->e_shnum * sizeof(*sections), size))
		return;
	sections = (const void *)(file + header->e_shoff);

	for (const Elf64_Shdr *table = sections; table < sections + header->e_shnum; table++) {
		const Elf64_Shdr *strings = &sections[table->sh_link % header->e_shnum];

		if ((table->sh_type == SHT_SYMTAB || table->sh_type == SHT_DYNSYM) &&
		    fits(table->sh_offset, table->sh_size, size) &&
		    fits(strings->sh_offset, strings->sh_size, size) &&
		    search_table(file, table, strings, offset, symbol))
			return;
	}
}

/* NULL if @address is in no loaded file: on the heap or a stack, say. */
static const struct symbol *find_symbol(const void *address)
{
	static struct symbol symbol;
	struct dl_find_object found;
	struct stat status;
	const char *path;
	void *file;
	int fd;

	/* An array's elements tend to come in a row. */
	if ((uintptr_t)address - symbol.start < symbol.size)
		return &symbol;
	if (_dl_find_object((void *)address, &found))
		return NULL;

	path = found.dlfo_link_map->l_name;
	symbol = (struct symbol){ .start = found.dlfo_link_map->l_addr };
	snprintf(symbol.name, SYMBOL_SIZE, "%s",
		 *path ? basename(path) : program_invocation_short_name);

	fd = open(*path ? path : "/proc/thread-self/exe", O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return &symbol;
	file = fstat(fd, &status) ? MAP_FAILED :
	       mmap(NULL, status.st_size, PROT_READ, MAP_PRIVATE, fd, 0);
	glibc()->close(fd);
	if (file != MAP_FAILED) {
		search_file(file, status.st_size, (uintptr_t)address - symbol.start, &symbol);
		munmap(file, status.st_size);
	}
	return &symbol;
}

void make_plain(char *name)
{
	for (; *name; name++)
		if ((unsigned char)*name < ' ' || (unsigned char)*name > '~')
			*name = '?';
}

static bool recall_name(char name[LOCKLAB_NAME_SIZE], const void *address)
{
	const struct known *slot = &known[(uintptr_t)address % REMEMBERED];

	if (slot->address == address)
		memcpy(name, slot->name, LOCKLAB_NAME_SIZE);
	return slot->address == address;
}

void remember_name(const void *object, const char *name)
{
	struct known *slot = &known[(uintptr_t)object % REMEMBERED];

	slot->address = object;
	snprintf(slot->name, sizeof(slot->name), "%s", name);
}

void name_code(char name[LOCKLAB_NAME_SIZE], const void *address)
{
	const struct symbol *symbol;

	if (recall_name(name, address))
		return;
	symbol = find_symbol(address);
	if (symbol)
		snprintf(name, LOCKLAB_NAME_SIZE, "%s+%#x", symbol->name,
			 (unsigned int)((uintptr_t)address - symbol->start));
	else
		snprintf(name, LOCKLAB_NAME_SIZE, "%p", address);
	remember_name(address, name);
}

void name_object(char name[LOCKLAB_NAME_SIZE], enum posix_type type, const void *object,
		 const void *call)
{
	size_t size = sizes[type];
	char code[LOCKLAB_NAME_SIZE];
	const struct symbol *symbol;
	unsigned int offset;

	if (type == SEMAPHORE && recall_name(name, object))
		return;
	symbol = find_symbol(object);
	if (!symbol) {
		name_code(code, call);
		snprintf(name, LOCKLAB_NAME_SIZE, "%.9s@%.53s", posix_type_name(type), code);
		return;
	}

	offset = (uintptr_t)object - symbol->start;
	if (symbol->size > size && symbol->size % size == 0 && offset % size == 0)
		snprintf(name, LOCKLAB_NAME_SIZE, "%s[%u]", symbol->name,
			 (unsigned int)(offset / size));
	else if (offset)
		snprintf(name, LOCKLAB_NAME_SIZE, "%s+%#x", symbol->name, offset);
	else
		snprintf(name, LOCKLAB_NAME_SIZE, "%s", symbol->name);
}
