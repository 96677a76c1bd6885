/* SPDX-License-Identifier: Apache-2.0 */
/* Generated from ffi/src by scripts/header. Do not edit. */

/**
 * @file
 * @brief Values by name in a record store.
 */

#ifndef FLASHKEEP_SETTINGS_H_
#define FLASHKEEP_SETTINGS_H_

#include <flashkeep/error.h>
#include <flashkeep/records.h>

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Creates or replaces a value by name, all or nothing. It is durable when this returns 0.
 *
 * Settings take the keys from 0x80000000 to 0xBFFFFFFF, two each.
 *
 * @retval FK_ERR_INVALID_ARGUMENT The name is empty.
 * @retval FK_ERR_TOO_LARGE, FK_ERR_FULL It does not fit, and the old value is intact.
 */
int fk_settings_save(fk_records_t *records, const char *name, const void *value, size_t length);

/**
 * Finds the key of a setting's value, for fk_records_get() or fk_records_read().
 *
 * Those give #FK_ERR_NOT_FOUND too if a delete was cut short.
 *
 * @retval FK_ERR_NOT_FOUND There is no such setting.
 * @retval FK_ERR_DAMAGED A name that may be this one cannot be read.
 */
int fk_settings_find(fk_records_t *records, const char *name, uint32_t *key);

/** Deletes a setting, also from a full store. That it does not exist is no error. */
int fk_settings_delete(fk_records_t *records, const char *name);

/**
 * Finds the next setting. Saves and deletes between calls repeat none.
 *
 * @param records A mounted store.
 * @param[in,out] key 0 at first. It becomes the key of the value, as from fk_settings_find().
 * @param[out] name The name, terminated.
 * @param capacity Room in @p name, at least 1.
 * @retval FK_ERR_END There is no more.
 * @retval FK_ERR_BUFFER_TOO_SMALL, FK_ERR_DAMAGED One name cannot be read; @p key has passed it.
 */
int fk_settings_next(fk_records_t *records, uint32_t *key, char *name, size_t capacity);

#ifdef __cplusplus
} // extern "C"
#endif // __cplusplus

#endif /* FLASHKEEP_SETTINGS_H_ */
