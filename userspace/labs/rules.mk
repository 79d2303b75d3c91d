# SPDX-License-Identifier: GPL-2.0
# What "locklab lab grade" takes into a guest. The labs themselves are data.

LAB_PROGRAMS := $(addprefix $(O)/libexec/locklab/,lab-proctor lab-seal.so)

$(eval $(call objects,proctor,$(addprefix labs/grader/,clock.c filter.c proctor.c),))
$(O)/libexec/locklab/lab-proctor: $(proctor_OBJECTS)
	$(LINK) -ljson-c

$(eval $(call objects,seal,labs/grader/seal.c,-fPIC))
$(O)/libexec/locklab/lab-seal.so: $(seal_OBJECTS)
	$(LINK) -shared

all: $(LAB_PROGRAMS)
