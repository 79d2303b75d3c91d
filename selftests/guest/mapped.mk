# SPDX-License-Identifier: GPL-2.0
$(GUEST)/mapped: $(O)/lib/liblocklab.a
