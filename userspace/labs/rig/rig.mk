# SPDX-License-Identifier: GPL-2.0
# Makes one module of the student's $(driver).c, and of calls.c, which has the rig.

obj-m := submission.o
submission-y := $(driver).o calls.o

# As for KCSAN, the compiler calls a function before each of the driver's loads and
# stores. It cannot do the same for KASAN at once, so the rig passes each one on.
KASAN_SANITIZE := n
CFLAGS_$(driver).o := -fsanitize=thread -Wno-tsan -include $(src)/rig-marks.h \
	--param tsan-distinguish-volatile=1 --param tsan-instrument-func-entry-exit=0

# The linker sends the driver's calls of these functions through the rig.
spinning = $(foreach how,$2,_raw_$1$(how:-=))
EXCLUSIVE := $(call spinning,spin_lock,- _irq _irqsave _bh _nested _irqsave_nested _nest_lock) \
	$(call spinning,write_lock,- _irq _irqsave _bh _nested) \
	mutex_lock_nested mutex_lock_interruptible_nested mutex_lock_killable_nested \
	_mutex_lock_nest_lock down_write down_write_killable down_write_nested _down_write_nest_lock
SHARED := $(call spinning,read_lock,- _irq _irqsave _bh) \
	down_read down_read_interruptible down_read_killable down_read_nested
TRY_EXCLUSIVE := _raw_spin_trylock _raw_spin_trylock_bh _raw_write_trylock mutex_trylock \
	down_write_trylock
TRY_SHARED := _raw_read_trylock down_read_trylock
SEMAPHORE := down down_interruptible down_killable down_trylock
UNLOCK := $(foreach kind,spin read write,$(call spinning,$(kind)_unlock,- _irq _irqrestore _bh)) \
	mutex_unlock up_read up_write up
GRACE_PERIOD := synchronize_rcu synchronize_rcu_expedited
DEFERRED := kvfree_call_rcu
CALLBACK := call_rcu
BARRIER := rcu_barrier
ALLOCATOR := __kmalloc_noprof __kmalloc_cache_noprof kmemdup_noprof kmem_cache_alloc_noprof

families := EXCLUSIVE SHARED TRY_EXCLUSIVE TRY_SHARED SEMAPHORE UNLOCK GRACE_PERIOD DEFERRED \
	CALLBACK BARRIER ALLOCATOR
ldflags-y := $(foreach family,$(families),$(addprefix --wrap=,$($(family))))

# Where the rig ends by jumping to the real function, a report names the driver as its caller.
CFLAGS_calls.o := -foptimize-sibling-calls \
	-D'WRAPPERS=$(foreach family,$(families),$(patsubst %,WRAP_$(family)(%),$($(family))))'
UBSAN_SANITIZE_calls.o := n
