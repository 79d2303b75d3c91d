# SPDX-License-Identifier: GPL-2.0

# What the command and the checker share: $(FRONT), with headers in cli/front/.
$(eval $(call objects,front,$(wildcard cli/front/*.c),))
$(FRONT): $(front_OBJECTS)
	$(ARCHIVE)
all: $(FRONT)
