# SPDX-License-Identifier: GPL-2.0

# The library that "locklab exec" preloads. Its thread-local variables must need
# no malloc(), and cancellation unwinds through it from any instruction.
$(eval $(call objects,posix,$(wildcard posix/*.c),-fPIC -fvisibility=hidden \
	-ftls-model=initial-exec -fasynchronous-unwind-tables -I$(O)/include))

$(O)/lib/locklab/liblocklab-posix.so: $(posix_OBJECTS)
	$(LINK) -shared -Wl,-z,defs,-z,now
all: $(O)/lib/locklab/liblocklab-posix.so
