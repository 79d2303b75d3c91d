/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CHECK_JSON_H
#define CHECK_JSON_H

#include "options.h"
#include "replay.h"

void print_replay_json(const struct options *options, const struct replay *replay);

#endif /* CHECK_JSON_H */
