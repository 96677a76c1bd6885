/* SPDX-License-Identifier: Apache-2.0 */

/**
 * @file
 * @brief The hourly MessagePack archive on Zephyr's file systems.
 *
 * Each function is the fk_archive_*() function of the same name in flashkeep.h, made safe for any
 * thread, and returns 0 or a negative errno: -ENOSPC for a full disk, -EWOULDBLOCK in an interrupt.
 * One mutex covers all archives for the length of a call. Do not call while holding a store's lock.
 */

#ifndef FLASHKEEP_ZEPHYR_ARCHIVE_H
#define FLASHKEEP_ZEPHYR_ARCHIVE_H

#include <flashkeep/zephyr.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * @brief Sets up the writer of a table without touching the file system.
 *
 * @param archive Static or zeroed memory. Threads may share it.
 * @param database A directory below a mount point, such as "/lfs/db". Kept by pointer.
 * @param device Copied.
 * @param table Copied.
 * @retval -EINVAL A name breaks the rule of #fk_archive_path_t.
 */
int fk_store_archive_init(fk_archive_t *archive, const char *database, const char *device,
			  const char *table);

/** @brief Makes the table if it does not exist. It may be called at every boot. */
int fk_store_archive_create(fk_archive_t *archive, const fk_archive_description_t *description);

/** @brief Tells what the table was last created with. */
int fk_store_archive_describe(fk_archive_t *archive, fk_archive_description_t *description);

/** @brief Appends a record, which is durable when this returns 0. */
int fk_store_archive_insert(fk_archive_t *archive, int64_t time_ms, uint32_t number,
			    const void *payload, size_t length);

/** @brief Replaces the payload of a record, all or nothing. */
int fk_store_archive_update(fk_archive_t *archive, int64_t time_ms, uint32_t number, uint32_t nth,
			    const void *payload, size_t length);

/** @brief Deletes a record. */
int fk_store_archive_delete(fk_archive_t *archive, int64_t time_ms, uint32_t number, uint32_t nth);

/** @brief Brings the count in the header of the file last appended to up to date. */
int fk_store_archive_finish_hour(fk_archive_t *archive);

/** @brief Tells what the table takes. */
int fk_store_archive_usage(fk_archive_t *archive, fk_archive_usage_t *usage);

/** @brief Removes the oldest hours, by age or by size. */
int fk_store_archive_prune(fk_archive_t *archive, int64_t before_ms, uint64_t max_bytes,
			   fk_archive_usage_t *removed);

/** @brief Moves old days to another database, which may be on another mounted volume. */
int fk_store_archive_move_days(fk_archive_t *archive, int64_t before_ms, const char *database,
			       fk_archive_usage_t *moved);

/** @brief Reads every file of the table, and repairs what a cut left if asked to. */
int fk_store_archive_check(fk_archive_t *archive, bool repair, fk_archive_condition_t *condition);

/**
 * @brief Drains what a log holds now, releasing all locks between the steps.
 *
 * @param archive The writer.
 * @param log A log whose node has `store-and-forward`.
 * @param cursor Below #FK_MAX_CURSORS, and used for nothing else.
 * @param[out] drained The sums of the steps that succeeded, also after an error. May be NULL.
 */
int fk_store_archive_drain(fk_archive_t *archive, const struct device *log, uint8_t cursor,
			   fk_archive_drained_t *drained);

/** @brief Sets up a reader of a time range. It holds no lock or file, and needs no closing. */
int fk_store_archive_select(fk_archive_reader_t *reader, const char *database, const char *device,
			    const char *table, int64_t from_ms, int64_t to_ms);

/**
 * @brief Reads the next record or damage.
 *
 * @retval -ENODATA There is no more for now.
 */
int fk_store_archive_next(fk_archive_reader_t *reader, void *payload, size_t capacity,
			  fk_archive_item_t *item);

/** @brief Copies a part of the payload of the record that was found last. */
int fk_store_archive_read_payload(fk_archive_reader_t *reader, uint32_t offset, void *data,
				  size_t capacity, size_t *length);

#ifdef __cplusplus
}
#endif

#endif /* FLASHKEEP_ZEPHYR_ARCHIVE_H */
