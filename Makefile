# SPDX-License-Identifier: GPL-2.0
# The front door. The work is in scripts/, and the module's rules in Kbuild.

export KDIR TESTS TEST_TIMEOUT PREFIX DESTDIR INSTALL_PATH

CALLS ?= 1000000

.PHONY: all userspace demo test test-all fuzz bench lint install uninstall install-tests deb \
	clean help

all: userspace
	@scripts/compile/for-host

userspace:
	@scripts/compile/programs userspace

demo:
	@scripts/locklab-vm $(if $(KERNEL),--kernel "$(KERNEL)") -- scripts/demo

test:
	@scripts/test/run $(if $(KERNEL),"$(KERNEL)",host 6.12 6.1)

test-all:
	@scripts/test/run host 6.12 6.1 rt arm64 debug up kcsan detectors packages

fuzz:
	@scripts/test/fuzz "$(or $(KERNEL),debug)" --calls $(CALLS) $(if $(SEED),--seed $(SEED))

bench:
	@scripts/bench/run

lint:
	@scripts/test/run lint

install:
	@scripts/packaging/install

uninstall:
	@scripts/packaging/uninstall

install-tests:
	@scripts/packaging/install-tests

deb:
	@scripts/packaging/deb

clean:
	rm -rf build

help:
	@echo 'make            userspace, and locklab.ko for KDIR (default: the running kernel)'
	@echo 'make userspace  build/bin/locklab, and the libraries in build/lib/'
	@echo 'make demo       boot a guest, compare the locks, show a debugfs file'
	@echo 'make test       the host tests, then the guest tests on 6.12 and 6.1'
	@echo '  KERNEL=NAME     only 6.12, 6.1, rt, debug, up, kcsan, arm64 or a tree;'
	@echo '                  or host, detectors or packages'
	@echo '  TESTS=GLOB      only the test programs with such a name'
	@echo 'make test-all   all seven kernels, a planted bug for each detector, the packages'
	@echo 'make fuzz       fuzz the ioctls on the debug kernel; takes CALLS=N and SEED=N'
	@echo 'make bench      measure each lock beside its peers; takes ROUNDS=N and ONLY=REGEX'
	@echo 'make lint       checkpatch, sparse, W=1, clang-tidy and shellcheck'
	@echo 'make install    install under DESTDIR and PREFIX (default: /usr/local)'
	@echo 'make uninstall  remove what that installed'
	@echo 'make install-tests  the guest tests as kselftests, in INSTALL_PATH'
	@echo 'make deb        build the Debian packages, into build/'
	@echo 'make clean      remove build/, and keep the cache of guest kernels'
