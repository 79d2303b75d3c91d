// SPDX-License-Identifier: GPL-2.0
/* make try-ceiling && locklab-vm -- ./try-ceiling */
#include <stdio.h>

#include "ceiling.c"

int main(void)
{
	bool inverted = is_inverted(ceiling_lock, ceiling_unlock);

	puts(inverted ? "Inversion: High waited for Medium." : "High went before Medium.");
	return inverted;
}
