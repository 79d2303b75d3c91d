# SPDX-License-Identifier: GPL-2.0

SONAME := liblocklab.so.1

$(eval $(call objects,lib,$(wildcard lib/*.c),-fPIC -I$(O)/include))

$(LIBRARY): $(lib_OBJECTS)
	$(ARCHIVE)

$(O)/lib/$(SONAME): $(lib_OBJECTS) lib/liblocklab.map
	$(LINK) -shared -Wl,-soname,$(SONAME),--version-script=lib/liblocklab.map,-z,defs

$(O)/lib/liblocklab.so: $(O)/lib/$(SONAME)
	ln -sf $(SONAME) $@

all: $(LIBRARY) $(O)/lib/liblocklab.so
