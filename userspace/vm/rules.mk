# SPDX-License-Identifier: GPL-2.0
# What locklab-vm needs on the host.

$(eval $(call objects,vm,vm/keep-groups.c,-fPIC))

$(O)/libexec/locklab/keep-groups.so: $(vm_OBJECTS)
	$(LINK) -shared
all: $(O)/libexec/locklab/keep-groups.so
