/*
 * Zephyr 4.2's mesh stack gives these calls a uint32_t in which to store a size_t, so on a 64-bit
 * host they write past it. This header is forced into that one file, on native_sim only.
 */

#ifndef PSA_LENGTHS_H_
#define PSA_LENGTHS_H_

#include <psa/crypto.h>

#define WITH_WIDE_LENGTH(length, function, ...)                                                    \
	({                                                                                         \
		size_t wide = 0;                                                                   \
		psa_status_t outcome = (function)(__VA_ARGS__, &wide);                             \
		*(length) = wide;                                                                  \
		outcome;                                                                           \
	})

#define psa_cipher_encrypt(a, b, c, d, e, f, length)                                               \
	WITH_WIDE_LENGTH(length, psa_cipher_encrypt, a, b, c, d, e, f)
#define psa_aead_encrypt(a, b, c, d, e, f, g, h, i, j, length)                                     \
	WITH_WIDE_LENGTH(length, psa_aead_encrypt, a, b, c, d, e, f, g, h, i, j)
#define psa_aead_decrypt(a, b, c, d, e, f, g, h, i, j, length)                                     \
	WITH_WIDE_LENGTH(length, psa_aead_decrypt, a, b, c, d, e, f, g, h, i, j)

#endif
