# SPDX-License-Identifier: GPL-2.0
# For "make bench" only, so not part of "all".

$(eval $(call objects,bench,bench/costs.c,-I$(O)/include))

$(O)/bench/costs: $(bench_OBJECTS) $(LIBRARY)
	$(LINK) -luring

.PHONY: bench
bench: $(O)/bench/costs
