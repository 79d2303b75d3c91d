# SPDX-License-Identifier: GPL-2.0

# The library that "locklab exec" preloads. Its thread-local variables must need
# no malloc(), and cancellation unwinds through it from any instruction.
$(eval $(call objects,posix,$(wildcard posix/*.c),-fPIC -fvisibility=hidden -fno-plt \
	-ftls-model=initial-exec -fasynchronous-unwind-tables -I$(O)/include))

# An unwinder of its own adds no library to the program, and takes none of its locks.
$(O)/lib/locklab/liblocklab-posix.so: $(posix_OBJECTS)
	$(LINK) -shared -static-libgcc -Wl,-z,defs,-z,now
all: $(O)/lib/locklab/liblocklab-posix.so

# The command shares these two.
$(O)/bin/locklab: $(addprefix $(O)/obj/posix/posix/,ledger.o symbols.o)
