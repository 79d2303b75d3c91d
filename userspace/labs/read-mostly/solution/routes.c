// SPDX-License-Identifier: GPL-2.0
/* A routing table. routes.h says what each function does. */
#include <linux/cleanup.h>
#include <linux/mutex.h>
#include <linux/rculist.h>
#include <linux/slab.h>
#include <linux/spinlock.h>

#include "routes.h"

struct route {
	struct list_head node;
	long network;
	long gateway;
	long mtu;
	struct rcu_head rcu;	/* for kfree_rcu(), or call_rcu() with rcu_barrier() */
};

static LIST_HEAD(routes);

/* It may sleep. */
static struct route *new_route(long network, long gateway, long mtu)
{
	struct route *route = kmalloc(sizeof(*route), GFP_KERNEL);

	if (route) {
		route->network = network;
		route->gateway = gateway;
		route->mtu = mtu;
	}
	return route;
}

/* No other call is under way. */
void routes_exit(void)
{
	struct route *route, *next;

	list_for_each_entry_safe(route, next, &routes, node)
		kfree(route);
}

/* BEGIN SOLUTION: let the readers do without the lock. */
/* For writers only. A route that is in the list is never written to, but replaced. */
static DEFINE_MUTEX(routes_lock);

static struct route *find_route(long network)
{
	struct route *route;

	list_for_each_entry_rcu(route, &routes, node, lockdep_is_held(&routes_lock))
		if (route->network == network)
			return route;
	return NULL;
}

long route_lookup(long network, long *mtu)
{
	struct route *route;
	long gateway = -ENOENT;

	rcu_read_lock();
	route = find_route(network);
	if (route) {
		gateway = route->gateway;
		*mtu = route->mtu;
	}
	rcu_read_unlock();
	return gateway;
}

long route_add(long network, long gateway, long mtu)
{
	struct route *route;

	guard(mutex)(&routes_lock);
	if (find_route(network))
		return -EEXIST;
	route = new_route(network, gateway, mtu);
	if (!route)
		return -ENOMEM;
	list_add_tail_rcu(&route->node, &routes);
	return 0;
}

long route_change(long network, long gateway, long mtu)
{
	struct route *old, *route;

	guard(mutex)(&routes_lock);
	old = find_route(network);
	if (!old)
		return -ENOENT;
	route = new_route(network, gateway, mtu);
	if (!route)
		return -ENOMEM;
	list_replace_rcu(&old->node, &route->node);
	kfree_rcu(old, rcu);
	return 0;
}

long route_remove(long network)
{
	struct route *route;

	guard(mutex)(&routes_lock);
	route = find_route(network);
	if (!route)
		return -ENOENT;
	list_del_rcu(&route->node);
	kfree_rcu(route, rcu);
	return 0;
}
/* END SOLUTION */

/* STARTER: static DEFINE_RWLOCK(routes_lock); */

/* STARTER: static struct route *find_route(long network) */
/* STARTER: { */
	/* STARTER: struct route *route; */

	/* STARTER: list_for_each_entry(route, &routes, node) */
		/* STARTER: if (route->network == network) */
			/* STARTER: return route; */
	/* STARTER: return NULL; */
/* STARTER: } */

/* STARTER: long route_lookup(long network, long *mtu) */
/* STARTER: { */
	/* STARTER: struct route *route; */
	/* STARTER: long gateway = -ENOENT; */

	/* STARTER: read_lock(&routes_lock); */
	/* STARTER: route = find_route(network); */
	/* STARTER: if (route) { */
		/* STARTER: gateway = route->gateway; */
		/* STARTER: *mtu = route->mtu; */
	/* STARTER: } */
	/* STARTER: read_unlock(&routes_lock); */
	/* STARTER: return gateway; */
/* STARTER: } */

/* STARTER: long route_add(long network, long gateway, long mtu) */
/* STARTER: { */
	/* STARTER: struct route *route = new_route(network, gateway, mtu); */
	/* STARTER: long error = 0; */

	/* STARTER: if (!route) */
		/* STARTER: return -ENOMEM; */
	/* STARTER: write_lock(&routes_lock); */
	/* STARTER: if (find_route(network)) */
		/* STARTER: error = -EEXIST; */
	/* STARTER: else */
		/* STARTER: list_add_tail(&route->node, &routes); */
	/* STARTER: write_unlock(&routes_lock); */
	/* STARTER: if (error) */
		/* STARTER: kfree(route); */
	/* STARTER: return error; */
/* STARTER: } */

/* STARTER: long route_change(long network, long gateway, long mtu) */
/* STARTER: { */
	/* STARTER: struct route *route; */

	/* STARTER: write_lock(&routes_lock); */
	/* STARTER: route = find_route(network); */
	/* STARTER: if (route) { */
		/* STARTER: route->gateway = gateway; */
		/* STARTER: route->mtu = mtu; */
	/* STARTER: } */
	/* STARTER: write_unlock(&routes_lock); */
	/* STARTER: return route ? 0 : -ENOENT; */
/* STARTER: } */

/* STARTER: long route_remove(long network) */
/* STARTER: { */
	/* STARTER: struct route *route; */

	/* STARTER: write_lock(&routes_lock); */
	/* STARTER: route = find_route(network); */
	/* STARTER: if (route) */
		/* STARTER: list_del(&route->node); */
	/* STARTER: write_unlock(&routes_lock); */
	/* STARTER: if (!route) */
		/* STARTER: return -ENOENT; */
	/* STARTER: kfree(route); */
	/* STARTER: return 0; */
/* STARTER: } */
