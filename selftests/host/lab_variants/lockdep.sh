# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash

record='guard\(mutex\)\(&gain_lock\);\s*guard\(mutex\)\(&total_lock\);\s*return total \+= gain \* reading;'
take='spin_lock_irqsave\(&queue_lock, flags\);([^}]*)spin_unlock_irqrestore\(&queue_lock, flags\);'

variant no-locks 'order bus interrupt resize'
edit sensor.c 's/\n\t(guard|mutex_|spin_)[^\n]*//g'

variant lockdep-told-to-be-quiet 'order'
edit sensor.c "s/$record/guard(mutex)(\&total_lock); mutex_lock_nested(\&gain_lock, 1);\
	reading = total += gain * reading; mutex_unlock(\&gain_lock); return reading;/"

variant one-lock-at-a-time 'order'
edit sensor.c "s/$record/scoped_guard(mutex, \&gain_lock) reading *= gain;\
	guard(mutex)(\&total_lock); return total += reading;/"

variant lets-go-to-sleep 'bus'
edit sensor.c 's/\+ change;\n/& mutex_unlock(\&bus_lock); mutex_lock(\&bus_lock);/'

variant interrupts-off-and-no-lock 'interrupt resize'
edit sensor.c "s/$take/local_irq_save(flags);\1local_irq_restore(flags);/"

variant only-softirqs-off 'interrupt resize'
edit sensor.c "s/$take/spin_lock_bh(\&queue_lock);\1spin_unlock_bh(\&queue_lock);/"

variant handler-drops-samples 'interrupt resize'
edit sensor.c 's/guard\(spinlock\)[^}]*/if (!spin_trylock(\&queue_lock)) return -ENOSPC;\
	sample = push_sample(sample); spin_unlock(\&queue_lock); return sample;/'

variant handler-turns-interrupts-on 'interrupt resize'
edit sensor.c 's/guard\(spinlock\)/guard(spinlock_irq)/'

variant queue-lock-hidden-from-lockdep 'interrupt resize'
edit sensor.c "s/$take/spin_lock(\&queue_lock);\1spin_unlock(\&queue_lock);/
	s/int sensor_init\(void\)\n\{/& lockdep_set_novalidate_class(\&queue_lock);/"

variant resize-forgets-interrupts 'resize'
edit sensor.c 's/lock_irq\(/lock(/g'

variant still-allocates-under-the-lock 'resize'
edit sensor.c 's/(long \*buffer) (= kcalloc[^;]*;)[^}]*(spin_lock_irq[^;]*;)\s*error = /\1, error;\
	\3 buffer \2 error = !buffer ? -ENOMEM : /'

variant one-mutex-a-semaphore-and-gfp-atomic ''
edit sensor.c 's/\tguard\(mutex\)\(&gain_lock\);\n\tguard/\tguard/; s/\(&total_lock\)/(\&gain_lock)/g
	s/return sensor_take_total\(\);/long taken = total; total = 0; return taken;/
	s/DEFINE_MUTEX\(bus_lock\)/DEFINE_SEMAPHORE(bus_lock, 1)/; s/#include/#include <linux\/semaphore.h>\n&/
	s/mutex_lock\(&bus/down(\&bus/; s/mutex_unlock\(&bus/up(\&bus/
	s/(long \*buffer) = kcalloc[^}]*(spin_lock_irq[^;]*;)\s*error = /\1, error;\
	\2 buffer = kcalloc(size, sizeof(long), GFP_ATOMIC); error = !buffer ? -ENOMEM : /'

variant other-order-irqsave-and-printk ''
edit sensor.c 's/(guard\(mutex\)\(&gain_lock\);)\s*(guard\(mutex\)\(&total_lock\);)/\2 \1/
	s/(guard\(mutex\)\(&gain_lock\);\s*gain = 1;)[^}]*/guard(mutex)(\&total_lock); \1\
	long taken = total; total = 0; return taken;/
	s/guard\(spinlock\)/pr_info("sample %ld\\n", sample); guard(spinlock_irqsave)/
	s/bus_write_offset\(offset\);/& printk("offset %ld\\n", offset); msleep(1);/
	s/#include/#include <linux\/delay.h>\n&/'
