# SPDX-License-Identifier: GPL-2.0
$(GUEST)/deadlock_explained: $(O)/lib/liblocklab.a
