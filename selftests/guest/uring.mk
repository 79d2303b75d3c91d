# SPDX-License-Identifier: GPL-2.0
$(addprefix $(GUEST)/,uring fuzz library torture): LDLIBS += -luring
