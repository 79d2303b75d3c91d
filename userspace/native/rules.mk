# SPDX-License-Identifier: GPL-2.0
# The module's algorithms, meter and workloads, unchanged, on native threads.
# Kinds register from constructors, so link $(NATIVE) as a whole archive.

NATIVE_SOURCES := $(wildcard native/*.c ../module/measure/*.c ../module/workloads/*.c) $(ALGORITHMS)

# Concurrency Kit's locks are all in its headers, which are made for one machine.
ifndef SYSROOT
NATIVE_SOURCES += $(shell $(CC) -E -include ck_spinlock.h -x c /dev/null >/dev/null 2>&1 && \
			  echo native/peers/ck.c)
endif
NATIVE_SOURCES += native/peers/libc.c

$(eval $(call objects,native,$(NATIVE_SOURCES),-Inative/include -I../module/include -I../module))

$(NATIVE): $(native_OBJECTS)
	$(ARCHIVE)
