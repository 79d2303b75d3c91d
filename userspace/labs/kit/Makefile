# SPDX-License-Identifier: GPL-2.0
# "make NAME" builds NAME.c, against the locklab that is on your PATH.

LOCKLAB := "$$(dirname "$$(realpath "$$(command -v locklab)")")/.."

%: %.c $(wildcard *.c *.h)
	$(CC) -std=gnu11 -D_GNU_SOURCE -Wall -g -pthread -I$(LOCKLAB)/include -o $@ $< \
		-L$(LOCKLAB)/lib -llocklab
