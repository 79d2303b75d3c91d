/* SPDX-License-Identifier: GPL-2.0 */
/* What a kind's declaration allows. One set of rules for every platform. */
#ifndef LOCKLAB_DECLARATION_H
#define LOCKLAB_DECLARATION_H

#include <locklab/algorithm.h>

#define LL_MAX_THREADS		4096
#define LL_MAX_RUN_THREADS	1024
#define LL_MAX_STATE_SIZE	(64 * 1024UL)
#define LL_MAX_NODE_SIZE	1024
#define LL_DEFAULT_SPIN_NS	10000

/* Its flags, with those that they imply. Outside a run, nobody could end every wait at once. */
static inline u32 ll_kind_flags(const struct ll_kind *kind)
{
	return kind->flags | (kind->flags & LOCKLAB_KIND_CANNOT_LEAVE ? LOCKLAB_KIND_RUN_ONLY : 0);
}

const char *ll_kind_flaw(const struct ll_kind *kind);
int ll_kind_compare(const struct ll_kind *a, const struct ll_kind *b);
void ll_kind_describe(const struct ll_kind *kind, struct locklab_kind *description);
int ll_kind_configure(const struct ll_kind *kind, const struct locklab_create *args,
		      struct ll_config *config);
size_t ll_state_size(const struct ll_kind *kind, const struct ll_config *config);

/* The words for the ABI's enums, in debugfs and in JSON. NULL past the end. */
const char *ll_family_name(unsigned int family);
const char *ll_context_name(unsigned int context);
const char *ll_level_name(unsigned int level);
const char *ll_thread_state_name(unsigned int state);

#endif /* LOCKLAB_DECLARATION_H */
