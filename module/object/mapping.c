// SPDX-License-Identifier: GPL-2.0
/* The page of a mapped lock, and the counts that its users keep there. */
#include <linux/mm.h>
#include <linux/slab.h>

#include "mapping.h"

static_assert(sizeof(struct locklab_page) <= PAGE_SIZE);

int ll_mapping_create(struct ll_object *object)
{
	struct ll_mapping *mapping = kzalloc(sizeof(*mapping), GFP_KERNEL_ACCOUNT);

	if (!mapping)
		return -ENOMEM;
	mapping->page = (void *)get_zeroed_page(GFP_KERNEL_ACCOUNT);
	if (!mapping->page) {
		kfree(mapping);
		return -ENOMEM;
	}
	object->mapping = mapping;
	return 0;
}

/* Each mapping has its own reference to the page. */
void ll_mapping_free(struct ll_object *object)
{
	if (!object->mapping)
		return;
	put_page(virt_to_page(object->mapping->page));
	kfree(object->mapping);
}

static struct ll_page_counts counts_of(const struct locklab_page *page)
{
	return (struct ll_page_counts) {
		READ_ONCE(page->acquisitions), READ_ONCE(page->contended), READ_ONCE(page->spins),
		READ_ONCE(page->failed_tries), READ_ONCE(page->timeouts),
	};
}

void ll_mapping_add_counts(const struct ll_object *object, struct locklab_stats *stats)
{
	const struct ll_mapping *mapping = object->mapping;
	struct ll_page_counts now;

	if (!mapping)
		return;
	now = counts_of(mapping->page);
	stats->acquisitions += now.acquisitions - mapping->base.acquisitions;
	stats->contended += now.contended - mapping->base.contended;
	stats->spins += now.spins - mapping->base.spins;
	stats->failed_tries += now.failed_tries - mapping->base.failed_tries;
	stats->timeouts += now.timeouts - mapping->base.timeouts;
	stats->abandoned += now.timeouts - mapping->base.timeouts;
}

void ll_mapping_reset_counts(struct ll_object *object)
{
	if (object->mapping)
		object->mapping->base = counts_of(object->mapping->page);
}
