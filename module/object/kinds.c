// SPDX-License-Identifier: GPL-2.0
/* The kinds on offer: ours, and those that other modules bring. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/list.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/spinlock.h>

#include "measure/declaration.h"
#include "kinds.h"

struct ll_offer {
	struct list_head list;
	const struct ll_kind *kind;
	struct module *owner;		/* NULL for ours, whose objects end at unload */
};

static DEFINE_SPINLOCK(offers_lock);
static LIST_HEAD(offers);		/* in the order of ll_kind_compare() */

static struct ll_offer *find_offer(const char *name)
{
	struct ll_offer *offer;

	lockdep_assert_held(&offers_lock);
	list_for_each_entry(offer, &offers, list)
		if (!strncmp(offer->kind->name, name, LOCKLAB_KIND_SIZE))
			return offer;
	return NULL;
}

static int add_offer(struct ll_offer *offer)
{
	const struct ll_kind *kind = offer->kind;
	struct ll_offer *later;

	if (find_offer(kind->name))
		return -EEXIST;
	list_for_each_entry(later, &offers, list)
		if (ll_kind_compare(later->kind, kind) > 0)
			break;
	list_add_tail(&offer->list, &later->list);
	return 0;
}

/**
 * ll_register_kind - offer a kind to users of the device
 * @kind: its declaration
 * @owner: its module, which each object of the kind pins
 *
 * LL_KIND() calls this.
 *
 * Return: 0 or a negative errno, with the reason in the kernel log.
 */
int ll_register_kind(const struct ll_kind *kind, struct module *owner)
{
	const char *flaw = ll_kind_flaw(kind);
	struct ll_offer *offer;
	int err;

	if (flaw) {
		pr_err("cannot take the kind %s: %s\n", kind->name ?: "with no name", flaw);
		return -EINVAL;
	}
	offer = kzalloc(sizeof(*offer), GFP_KERNEL);
	if (!offer)
		return -ENOMEM;
	offer->kind = kind;
	offer->owner = owner;

	spin_lock(&offers_lock);
	err = add_offer(offer);
	spin_unlock(&offers_lock);
	if (err) {
		pr_err("there is already a kind called %s: give yours another .name\n", kind->name);
		kfree(offer);
	}
	return err;
}
EXPORT_SYMBOL_GPL(ll_register_kind);

void ll_unregister_kind(const struct ll_kind *kind)
{
	struct ll_offer *offer;

	spin_lock(&offers_lock);
	offer = find_offer(kind->name);
	list_del(&offer->list);
	spin_unlock(&offers_lock);
	kfree(offer);
}
EXPORT_SYMBOL_GPL(ll_unregister_kind);

/* Find a kind and pin its module, until module_put(*owner). NULL if none. */
const struct ll_kind *ll_kind_get(const char *name, struct module **owner)
{
	const struct ll_kind *kind = NULL;
	struct ll_offer *offer;

	spin_lock(&offers_lock);
	offer = find_offer(name);
	if (offer && try_module_get(offer->owner)) {
		kind = offer->kind;
		*owner = offer->owner;
	}
	spin_unlock(&offers_lock);
	return kind;
}

/* Describe the kind at @index in the listing. False past its end. */
bool ll_kind_at(u64 index, struct locklab_kind *description)
{
	struct ll_offer *offer;
	bool found = false;

	spin_lock(&offers_lock);
	list_for_each_entry(offer, &offers, list) {
		found = !index--;
		if (found) {
			ll_kind_describe(offer->kind, description);
			break;
		}
	}
	spin_unlock(&offers_lock);
	return found;
}

/* Kbuild defines LL_BUILT_IN() from the files that it finds. */
#define LL_DECLARE(symbol)	extern const struct ll_kind *const symbol;
#define LL_LIST(symbol)	&(symbol),

LL_BUILT_IN(LL_DECLARE)

int __init ll_kinds_init(void)
{
	static const struct ll_kind *const *const built_in[] = { LL_BUILT_IN(LL_LIST) };
	unsigned int i;
	int err = 0;

	for (i = 0; i < ARRAY_SIZE(built_in) && !err; i++)
		err = ll_register_kind(*built_in[i], NULL);
	if (err)
		ll_kinds_exit();
	return err;
}

void ll_kinds_exit(void)
{
	while (!list_empty(&offers))
		ll_unregister_kind(list_first_entry(&offers, struct ll_offer, list)->kind);
}
