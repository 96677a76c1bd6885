/* Rust calls memory functions by their Arm EABI names, which Zephyr's minimal C library lacks. */

#include <string.h>

#include <zephyr/toolchain.h>

#ifdef CONFIG_MINIMAL_LIBC

/* With the variants for 4-byte and 8-byte alignment. */
#define EABI_FUNCTION(name, parameters, body)                                                      \
	__weak void __aeabi_##name parameters                                                      \
	{                                                                                          \
		body;                                                                              \
	}                                                                                          \
	__weak void __aeabi_##name##4 parameters ALIAS_OF(__aeabi_##name);                         \
	__weak void __aeabi_##name##8 parameters ALIAS_OF(__aeabi_##name)

EABI_FUNCTION(memcpy, (void *to, const void *from, size_t size), memcpy(to, from, size));
EABI_FUNCTION(memmove, (void *to, const void *from, size_t size), memmove(to, from, size));
EABI_FUNCTION(memset, (void *to, size_t size, int byte), memset(to, byte, size));
EABI_FUNCTION(memclr, (void *to, size_t size), memset(to, 0, size));

#endif
