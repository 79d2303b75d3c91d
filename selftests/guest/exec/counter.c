// SPDX-License-Identifier: GPL-2.0
/* A correct counter, to be built with a sanitizer. */
#include <pthread.h>
#include <stdio.h>

static pthread_mutex_t guard = PTHREAD_MUTEX_INITIALIZER;
static int counter;

static void *count(void *unused)
{
	for (int i = 0; i < 1000; i++) {
		pthread_mutex_lock(&guard);
		counter++;
		pthread_mutex_unlock(&guard);
	}
	return NULL;
}

int main(void)
{
	pthread_t other;

	pthread_create(&other, NULL, count, NULL);
	count(NULL);
	pthread_join(other, NULL);
	printf("%d\n", counter);
	return 0;
}
