#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A day's work in one boot: modules of each form, a shared folder, an edit that is
# rebuilt and reloaded, and an oops that comes back with its lines.
# shellcheck disable=SC2016 # make and the guest's shell expand what is quoted

# shellcheck source=selftests/support/ktap.sh
. "$LOCKLAB_ROOT/selftests/support/ktap.sh"
# shellcheck source=selftests/support/vm.sh
. "$LOCKLAB_ROOT/selftests/support/vm.sh"

# write_module FILE LINE...
write_module() {
	printf '%s\n' '#include <linux/module.h>' "${@:2}" \
		'MODULE_DESCRIPTION("test");' 'MODULE_LICENSE("GPL");' >"$1"
}

# greeter EDITION LINE...: it oopses if it is loaded with crash=1.
greeter() {
	write_module work/greeter.c "${@:2}" \
		'int base_value(void);' \
		'static int answer, crash, extra, *volatile nowhere;' \
		'module_param(answer, int, 0444);' \
		'module_param(crash, int, 0);' \
		'module_param(extra, int, 0);' \
		'static noinline void fall(void) {' \
		'*nowhere = 1; /* the fault */' \
		'}' \
		'static int __init start(void) {' \
		'if (crash)' \
		'fall(); /* the call */' \
		"answer = base_value() + extra + $1;" \
		'return 0; }' \
		'static void __exit stop(void) { }' \
		'module_init(start);' 'module_exit(stop);'
}

line_of() {
	grep -n "$1" work/greeter.c | cut -d : -f 1
}

mkdir -p work/base work/include empty
echo '#define BASE 40' >work/include/base.h
printf '%s\n' 'obj-m := base.o' 'base-y := one.o two.o' 'ccflags-y := -I$(src)/../include' \
	>work/base/Kbuild
write_module work/base/one.c
printf '%s\n' '#include <linux/export.h>' '#include <base.h>' 'int base_value(void);' \
	'int base_value(void) { return BASE; }' 'EXPORT_SYMBOL(base_value);' >work/base/two.c
write_module ready.c
greeter 1

refuses 'a missing module' "--module: cannot read the file or folder 'absent.c'" --module absent.c
refuses 'a missing folder' "--share: there is no folder 'absent'" --share absent
refuses 'to hide the system' "--share: the guest needs its own '/'" --share /
refuses 'to build nothing' '--build takes --module or --lock' --build
refuses 'a folder with no Kbuild' "--module: 'empty' has no Kbuild" --build --module empty
refuses 'what is no module' "--module: 'work/include/base.h' is not a kernel module" \
	--build --module work/include/base.h

vm --build --module ready.c
ktap_check '--build leaves the module beside its source' test -s ready.ko
LC_ALL=C sed 's/vermagic=[0-9]/vermagic=0/' ready.ko >stale.ko
refuses "another kernel's module" "'stale.ko' was built for Linux 0." --module stale.ko -- true

echo secret >beyond
ln -s ../beyond work/relative
ln -s "$PWD/beyond" work/absolute
cat >work/day <<'EOF'
#!/bin/sh
await() { until [ -e "$1" ]; do usleep 20000; done; }
cd work
cat /proc/modules >loaded
cat relative absolute ../beyond >leaked 2>/dev/null
cat /sys/module/greeter/parameters/answer >first
cat question >/dev/null
touch booted
await asked
echo $(($(cat question))) >answer
reload greeter.ko
cat /sys/module/greeter/parameters/answer >second
reload greeter.ko crash=1
EOF
chmod +x work/day
echo 'an old question' >work/question

locklab-vm --share work --module work/base --module work/greeter.c --module ready.ko \
	--append greeter.extra=100 -- work/day >log 2>&1 &
guest=$!
await test -e work/booted
ktap_equal "building leaves the user's folder as it was" 'Kbuild one.c two.c' "$(cd work/base && echo *)"
echo '6 * 7' >work/question
greeter 2 '' '' '/* Every line has moved. */'
vm --build --module work/base --module work/greeter.c
touch work/asked
wait $guest
status=$?

ktap_equal 'a file, a folder and a .ko are loaded' 'ready greeter base locklab' \
	"$(grep -oE '^(ready|greeter|base|locklab)\b' work/loaded | xargs)"
ktap_equal "a module has its parameters, and an earlier one's symbols" 141 "$(<work/first)"
ktap_equal 'the guest reads what the host wrote after the boot, and answers' 42 "$(<work/answer)"
ktap_check 'nothing beyond the folder is seen, even through a link' cmp work/leaked /dev/null
ktap_equal 'an edit is rebuilt and reloaded in the same boot' 142 "$(<work/second)"
ktap_equal 'an oops exits 125' 125 "$status"
ktap_contains 'the fault has its line, in the new build' \
	"[greeter] at work/greeter.c:$(line_of 'the fault')" "$(grep -E 'RIP:| pc :' log || cat log)"
ktap_contains 'a caller has the line of its call' \
	"[greeter] at work/greeter.c:$(line_of 'the call')" "$(grep -E '\]  start\+' log || cat log)"

ktap_done
