# SPDX-License-Identifier: GPL-2.0
$(addprefix $(GUEST)/,uring fuzz torture): LDLIBS += -luring
