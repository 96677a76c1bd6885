/* SPDX-License-Identifier: Apache-2.0 */
/* Generated from ffi/src by scripts/header. Do not edit. */

/**
 * @file
 * @brief Values, times and arguments as text, for C libraries that lack `%f` and `strtof`.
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

/**
 * Reads a decimal number, or a hexadecimal one after "0x".
 *
 * @retval FK_ERR_INVALID_ARGUMENT It is no such number, has a sign, or is too large.
 */
int fk_parse_number(const char *text, uint64_t *number);

/** Writes what a channel with no name is called: "d0c0" to "d31c7". */
int fk_format_channel(uint8_t channel, char *text, size_t capacity);

/**
 * Reads what fk_format_channel() writes.
 *
 * @retval FK_ERR_INVALID_ARGUMENT It is any other text.
 */
int fk_parse_channel(const char *text, uint8_t *channel);

/**
 * Reads a test such as ">=35.5", for an fk_condition_t.
 *
 * @param[out] compare One of the `FK_COMPARE_*` values.
 * @retval FK_ERR_INVALID_ARGUMENT It is not one of < <= = == != >= > and then a value.
 */
int fk_parse_comparison(const char *text, uint8_t *compare, float *value);

#ifdef __cplusplus
} // extern "C"
#endif // __cplusplus

#endif /* FLASHKEEP_TEXT_H_ */
