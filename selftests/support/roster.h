/* SPDX-License-Identifier: GPL-2.0 */
/* Lists that any file of a program can add to, gathered by the linker. */
#ifndef SUPPORT_ROSTER_H
#define SUPPORT_ROSTER_H

#define DECLARE_ROSTER(type) \
	extern const struct type *const __start_##type[], *const __stop_##type[]

#define ENROL(type, id, ...)							\
	static const struct type type##_##id = { .name = #id, __VA_ARGS__ };	\
	static const struct type *const enrolled_##type##_##id			\
		__attribute__((used, section(#type))) = &type##_##id

#define roster_size(type)	((unsigned int)(__stop_##type - __start_##type))
#define roster_entry(type, i)	(__start_##type[i])

#endif /* SUPPORT_ROSTER_H */
