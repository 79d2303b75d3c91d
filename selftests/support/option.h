/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SUPPORT_OPTION_H
#define SUPPORT_OPTION_H

#include <stdint.h>

/* Take "@name NUMBER" out of a command line, whose rest is for the harness. */
uint64_t take_option(int *argc, char **argv, const char *name, uint64_t otherwise);

#endif /* SUPPORT_OPTION_H */
