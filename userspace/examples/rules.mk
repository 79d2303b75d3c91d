# SPDX-License-Identifier: GPL-2.0
# Each examples/NAME.c is a program, built as a student would build it.

$(eval $(call objects,examples,$(wildcard examples/*.c),-I$(O)/include))

EXAMPLES := $(patsubst %.c,$(O)/%,$(wildcard examples/*.c))

$(EXAMPLES): $(O)/examples/%: $(O)/obj/examples/examples/%.o $(O)/lib/liblocklab.so
	$(LINK) -L$(O)/lib -Wl,-rpath,'$$ORIGIN/../lib' -Wl,--as-needed -llocklab -luring

all: $(EXAMPLES)
