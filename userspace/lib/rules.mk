# SPDX-License-Identifier: GPL-2.0

SONAME := liblocklab.so.1

$(eval $(call objects,lib,$(wildcard lib/*.c),-fPIC -I$(O)/include))

# Mapped locks run the module's own algorithm files.
MAPPED := -fPIC -I$(O)/include -Inative/include -I../module/include -include lib/mapped/kind.h
$(eval $(call objects,mapped,lib/mapped/mapped.c,$(MAPPED)))
$(eval $(call objects,futex,../module/locks/futex.c,$(MAPPED) -DLL_KIND_SYMBOL=locklab_kind_futex))
$(eval $(call objects,two_phase,../module/locks/two-phase.c,\
	$(MAPPED) -DLL_KIND_SYMBOL=locklab_kind_two_phase))
lib_OBJECTS += $(mapped_OBJECTS) $(futex_OBJECTS) $(two_phase_OBJECTS)

$(LIBRARY): $(lib_OBJECTS)
	$(ARCHIVE)

$(O)/lib/$(SONAME): $(lib_OBJECTS) lib/liblocklab.map
	$(LINK) -shared -Wl,-soname,$(SONAME),--version-script=lib/liblocklab.map,-z,defs

$(O)/lib/liblocklab.so: $(O)/lib/$(SONAME)
	ln -sf $(SONAME) $@

all: $(LIBRARY) $(O)/lib/liblocklab.so
