# SPDX-License-Identifier: GPL-2.0

$(eval $(call objects,cli,$(wildcard cli/*.c cli/*/*.c),\
	-I. -Icli -Inative -Inative/include -I../module/include -I../module -I$(O)/include))

# A user's lock is loaded into the program, and calls its ll_* functions.
$(O)/bin/locklab: $(cli_OBJECTS) $(FRONT) $(LIBRARY) $(NATIVE)
	mkdir -p $(@D) && $(CC) $(CFLAGS) $(LDFLAGS) $(SEARCH) -pthread -o $@ $(filter %.o,$^) \
		-rdynamic -Wl,--whole-archive $(NATIVE) -Wl,--no-whole-archive $(NATIVE_LIBS) \
		$(FRONT) $(LIBRARY) -ljson-c -lncursesw -ltinfo -ltraceevent -luring -lm -ldl
all: $(O)/bin/locklab
