# SPDX-License-Identifier: GPL-2.0

# What the command and the checker share: $(FRONT), with headers in cli/front/.
$(eval $(call objects,front,$(wildcard cli/front/*.c),))
$(FRONT): $(front_OBJECTS)
	$(ARCHIVE)

$(eval $(call objects,cli,$(filter-out cli/front/%,$(wildcard cli/*.c cli/*/*.c)),\
	-Icli -Inative -Inative/include -I../module/include -I../module -I$(O)/include))

# A user's lock is loaded into the program, and calls its ll_* functions.
$(O)/bin/locklab: $(cli_OBJECTS) $(FRONT) $(LIBRARY) $(NATIVE)
	mkdir -p $(@D) && $(CC) $(CFLAGS) $(LDFLAGS) $(SEARCH) -pthread -o $@ $(cli_OBJECTS) \
		-rdynamic -Wl,--whole-archive $(NATIVE) -Wl,--no-whole-archive \
		$(FRONT) $(LIBRARY) -ljson-c -lncursesw -ltinfo -ltraceevent -luring -lm -ldl
all: $(O)/bin/locklab
