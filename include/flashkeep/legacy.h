/* SPDX-License-Identifier: Apache-2.0 */
/* Generated from ffi/src by scripts/header. Do not edit. */

/**
 * @file
 * @brief Migration from the stores that flashkeep replaces.
 */

#ifndef FLASHKEEP_LEGACY_H_
#define FLASHKEEP_LEGACY_H_

#include <flashkeep/error.h>
#include <flashkeep/log.h>
#include <flashkeep/records.h>

/** MuMo, format 1 or 2. The source is the whole EEPROM from address 0. */
#define FK_LEGACY_MUMO        1
/** The nRF5 SDK for Mesh flash manager. The source is one area, then the recovery page. */
#define FK_LEGACY_NRFMESH     2
/** FruityMesh RecordStorage. The source is all of its pages. */
#define FK_LEGACY_FRUITYMESH  3
/** FlashLogger. The source is the whole SPI flash. */
#define FK_LEGACY_FLASHLOGGER 4

/** An old store and how to migrate it. It may be const, and must not overlap the destination. */
typedef struct fk_migration_t {
	/** Fills @p data, at most 32 bytes, and returns 0. Nothing else touches the old store. */
	int (*read)(void *context, uint32_t offset, void *data, size_t length);
	/** Passed to the callback. */
	void *context;
	/** The size of the source in bytes. */
	uint32_t size;
	/** The flash page of nRF5 Mesh or FruityMesh, or 0 to detect it. */
	uint32_t page_size;
	/** The flash address of an nRF5 Mesh area, or 0 if it is unknown. */
	uint32_t address;
	/** Added to each old key. At most 0xFFFC0000. */
	uint32_t key_base;
	/** One of FK_LEGACY_*. */
	uint8_t system;
	/** Tells migrations apart that keep their state in one record store. */
	uint8_t id;
	/** Read what is there when the source seems to be cut short. */
	bool allow_truncated;
	/** Must be zero. */
	uint32_t reserved[2];
} fk_migration_t;

/** What a migration has done. */
typedef struct fk_migration_report_t {
	/** Groups, events or values taken from the source. */
	uint32_t items;
	/** Of those, values left out because their key already had another. */
	uint32_t conflicts;
	/** Of those, groups or events that became several log entries. */
	uint32_t split;
	/** Log entries, migrated or older, that the full log dropped to make room. */
	uint32_t overwritten;
	/** Torn, damaged or abandoned parts of the source. */
	uint32_t skipped;
	/** Places where the source left room for doubt. */
	uint32_t guessed;
	/** Nothing is left to do, and the source may be erased. */
	bool finished;
	/** Zero. */
	uint32_t reserved[3];
} fk_migration_report_t;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Appends MuMo groups, or FlashLogger payloads as blobs of tag 0, in time order.
 *
 * Call it at every boot. It resumes after a power cut with nothing lost or repeated, and once it
 * is finished it no longer reads the source. A blank source counts as an empty store.
 *
 * @param log A mounted log.
 * @param records A mounted store, where the migration keeps its state.
 * @param migration The old store.
 * @param channels Scratch memory, other than the log's own.
 * @param channel_count As many as the log has.
 * @param buffer Scratch memory. A longer payload becomes several blobs. MuMo needs none.
 * @param capacity The size of @p buffer.
 * @param[out] report What was done, over all boots. May be NULL.
 * @retval FK_ERR_WRONG_SYSTEM, FK_ERR_TRUNCATED The source is refused.
 * @retval FK_ERR_SOURCE_CHANGED It is not the source that the migration began with.
 */
int fk_log_migrate(fk_log_t *log, fk_records_t *records, const fk_migration_t *migration,
		   fk_channel_state_t *channels, size_t channel_count, void *buffer,
		   size_t capacity, fk_migration_report_t *report);

/**
 * Stores nRF5 Mesh or FruityMesh values. Immortal records become protected, and a key that
 * already has another value keeps it. Otherwise it is like fk_log_migrate().
 *
 * @param records A mounted store, which takes the values and the migration's state.
 * @param migration The old store.
 * @param buffer Scratch memory for the longest value; 228 bytes do for standard builds.
 * @param capacity The size of @p buffer.
 * @param[out] report What was done, over all boots. May be NULL.
 * @retval FK_ERR_OTHER_GEOMETRY The source has another page size than the one given.
 * @retval FK_ERR_FULL, FK_ERR_BUFFER_TOO_SMALL Make room and call it again.
 */
int fk_records_migrate(fk_records_t *records, const fk_migration_t *migration, void *buffer,
		       size_t capacity, fk_migration_report_t *report);

/**
 * Tells how far migration @p id had come when it last saved its state.
 *
 * @retval FK_ERR_NOT_FOUND It never began.
 */
int fk_records_migration_report(fk_records_t *records, uint8_t id, fk_migration_report_t *report);

#ifdef __cplusplus
} // extern "C"
#endif // __cplusplus

#endif /* FLASHKEEP_LEGACY_H_ */
