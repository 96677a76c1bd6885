/* SPDX-License-Identifier: Apache-2.0 */
/* Generated from ffi/src by scripts/header. Do not edit. */

/**
 * @file
 * @brief Values and times as text, for C libraries that lack `%f` and `strtof`.
 */

#ifndef FLASHKEEP_TEXT_H_
#define FLASHKEEP_TEXT_H_

#include <flashkeep/error.h>

/** Room for any value or time as text, with its terminator. */
#define FK_TEXT_SIZE 32

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Writes the fewest digits that fk_parse_value() reads back bit for bit.
 *
 * The other texts are "inf", "-inf", "NaN", and for any other NaN its bits, as "0x7fc00001".
 */
int fk_format_value(float value, char *text, size_t capacity);

/**
 * Reads a decimal number as the nearest float.
 *
 * @retval FK_ERR_INVALID_ARGUMENT It is no number, or too large.
 */
int fk_parse_value(const char *text, float *value);

/**
 * Writes a UTC date and time, such as "2025-12-31T23:59:59Z".
 *
 * @param date_style 0 for ISO 8601, 1 for day first, 2 for month first.
 */
int fk_format_time(int64_t time_ms, uint8_t date_style, char *text, size_t capacity);

/** Writes Unix seconds, with three decimals unless they are 0. */
int fk_format_seconds(int64_t time_ms, char *text, size_t capacity);

/**
 * Reads Unix seconds, ISO 8601, or what fk_format_time() writes in @p date_style.
 *
 * @retval FK_ERR_INVALID_ARGUMENT It is no time.
 */
int fk_parse_time(const char *text, uint8_t date_style, int64_t *time_ms);

#ifdef __cplusplus
} // extern "C"
#endif // __cplusplus

#endif /* FLASHKEEP_TEXT_H_ */
