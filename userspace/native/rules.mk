# SPDX-License-Identifier: GPL-2.0
# The module's algorithms, meter and workloads, unchanged, on native threads.
# Kinds register from constructors, so link $(NATIVE) as a whole archive.

NATIVE_SOURCES := $(wildcard native/*.c ../module/measure/*.c ../module/workloads/*.c) $(ALGORITHMS)

# Peers from libraries that this machine happens to have, and so not in a cross build.
has_header = $(if $(SYSROOT),,$(shell $(CC) -E -include $(1) -x c /dev/null >/dev/null 2>&1 && echo y))
ifneq ($(call has_header,ck_spinlock.h),)
NATIVE_SOURCES += native/peers/ck.c
endif
ifneq ($(call has_header,nsync_mu.h),)
NATIVE_SOURCES += native/peers/nsync.c
NATIVE_LIBS := -lnsync
endif
NATIVE_SOURCES += native/peers/libc.c

$(eval $(call objects,native,$(NATIVE_SOURCES),-Inative/include -I../module/include -I../module))

$(NATIVE): $(native_OBJECTS)
	$(ARCHIVE)
