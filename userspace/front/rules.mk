# SPDX-License-Identifier: GPL-2.0
# What the command and the checker share.

$(eval $(call objects,front,$(wildcard front/*.c),))
$(FRONT): $(front_OBJECTS)
	$(ARCHIVE)
