/* SPDX-License-Identifier: Apache-2.0 */
/* Generated from ffi/src by scripts/header. Do not edit. */

/**
 * @file
 * @brief The record store: values by key.
 *
 * Set one up with fk_records_init() and fk_records_mount_or_format(), then call fk_records_put()
 * and fk_records_get().
 */

#ifndef FLASHKEEP_RECORDS_H_
#define FLASHKEEP_RECORDS_H_

#include <flashkeep/error.h>
#include <flashkeep/medium.h>

/** As fk_records_put(). */
#define FK_CHANGE_PUT           1
/** As fk_records_put_protected(). */
#define FK_CHANGE_PUT_PROTECTED 2
/** As fk_records_delete(). */
#define FK_CHANGE_DELETE        3
/** The token with which fk_records_next() starts. */
#define FK_TOKEN_START          0

/** The memory of a record store. */
typedef struct fk_records_t {
	uint64_t opaque[28];
	size_t opaque_words[8];
} fk_records_t;

/** Remembers where one key is, which spares a search of the medium. */
typedef struct fk_index_entry_t {
	uint32_t opaque[2];
} fk_index_entry_t;

/** How full and how worn a record store is. */
typedef struct fk_records_status_t {
	/** Blocks opened over the medium's life; on flash, its erases. */
	uint64_t blocks_opened;
	/** Blocks of the medium. */
	uint32_t blocks;
	/** Blocks that hold records. */
	uint32_t used_blocks;
	/** Bytes in a block. */
	uint32_t block_size;
	/** How many keys have a value. */
	uint32_t records;
	/** Bytes that those records take, with their overhead. */
	uint32_t live_bytes;
	/** The most that live_bytes can be. */
	uint32_t capacity_bytes;
	/** Places that fail their checksum. */
	uint32_t damaged;
	/** The length of the longest value that fits. */
	uint32_t max_value;
	/** Zero. */
	uint32_t reserved[4];
} fk_records_status_t;

/** One step of a transaction. */
typedef struct fk_change_t {
	/** The key. */
	uint32_t key;
	/** #FK_CHANGE_PUT, #FK_CHANGE_PUT_PROTECTED or #FK_CHANGE_DELETE. */
	uint32_t action;
	/** The new value. A delete ignores it. */
	const void *value;
	/** Its length. */
	size_t length;
} fk_change_t;

/** What is known of a record, besides its value. */
typedef struct fk_record_t {
	/** Its key. */
	uint32_t key;
	/** The length of the whole value. */
	uint32_t length;
	/** Rises with each change of the value. */
	uint32_t version;
	/** It survives fk_records_reset(). */
	bool is_protected;
	/** It fails its checksum, so its value cannot be read. */
	bool damaged;
	/** Zero. */
	uint8_t reserved[6];
} fk_record_t;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Sets up a record store without touching the medium. Mount or format it next.
 *
 * @param records Static or zeroed memory, or a store that is to be set up anew.
 * @param medium Kept by pointer.
 * @param index Kept by pointer. May be NULL.
 * @param index_count Best one for each key. Fewer, or 0, give the same results more slowly.
 * @retval FK_ERR_INVALID_GEOMETRY The medium breaks a limit of #fk_geometry_t.
 */
int fk_records_init(fk_records_t *records, const fk_medium_t *medium, fk_index_entry_t *index,
		    size_t index_count);

/**
 * Finds the records and fills the index. A clean mount writes nothing.
 *
 * @retval FK_ERR_BLANK, FK_ERR_FOREIGN, FK_ERR_OTHER_GEOMETRY, FK_ERR_NEWER_FORMAT What the
 * medium holds instead of this store.
 */
int fk_records_mount(fk_records_t *records);

/** Starts an empty store, whatever the medium holds, and leaves it mounted. */
int fk_records_format(fk_records_t *records);

/** Mounts the store, and formats the medium only if it is blank. */
int fk_records_mount_or_format(fk_records_t *records);

/**
 * Does one bounded step of compaction ahead of need.
 *
 * @param records A mounted store.
 * @param[out] worked False once nothing is left to do. May be NULL.
 */
int fk_records_compact_step(fk_records_t *records, bool *worked);

/** Pauses or resumes compaction. Meanwhile a write that needs one fails with #FK_ERR_PAUSED. */
int fk_records_set_paused(fk_records_t *records, bool paused);

/**
 * Deletes every record that is not protected, all or nothing.
 *
 * With @p lock, later writes fail with #FK_ERR_LOCKED until the next fk_records_init().
 */
int fk_records_reset(fk_records_t *records, bool lock);

/** Tells how full and how worn a mounted store is. */
int fk_records_status(fk_records_t *records, fk_records_status_t *status);

/**
 * Creates or replaces a record. It is durable when this returns 0.
 *
 * An identical value writes nothing, and a protected record stays protected.
 *
 * @retval FK_ERR_TOO_LARGE, FK_ERR_FULL The value does not fit, and the old one is intact.
 */
int fk_records_put(fk_records_t *records, uint32_t key, const void *value, size_t length);

/** As fk_records_put(), and the record survives fk_records_reset(). */
int fk_records_put_protected(fk_records_t *records, uint32_t key, const void *value, size_t length);

/** As fk_records_put(), but fails with #FK_ERR_ALREADY_EXISTS if the key has a value. */
int fk_records_create(fk_records_t *records, uint32_t key, const void *value, size_t length);

/** As fk_records_put(), but fails with #FK_ERR_NOT_FOUND if the key has no value. */
int fk_records_replace(fk_records_t *records, uint32_t key, const void *value, size_t length);

/**
 * Deletes a record, also from a full store.
 *
 * @retval FK_ERR_NOT_FOUND The key has no value.
 */
int fk_records_delete(fk_records_t *records, uint32_t key);

/**
 * Makes several changes, all or nothing.
 *
 * @retval FK_ERR_TOO_LARGE Together they do not fit one block.
 */
int fk_records_transact(fk_records_t *records, const fk_change_t *changes, size_t count);

/**
 * Reads a whole value.
 *
 * @param records A mounted store.
 * @param key The key.
 * @param[out] value The value. Its bytes are unspecified after a failure.
 * @param capacity Room in @p value.
 * @param[out] record Its length and version. May be NULL.
 * @retval FK_ERR_NOT_FOUND, FK_ERR_DAMAGED The key has no value, or none that can be trusted.
 * @retval FK_ERR_BUFFER_TOO_SMALL fk_records_read() tells the length.
 */
int fk_records_get(fk_records_t *records, uint32_t key, void *value, size_t capacity,
		   fk_record_t *record);

/**
 * Reads a part of a value. The checksum of all of it is checked.
 *
 * @param records A mounted store.
 * @param key The key.
 * @param offset Where in the value to start.
 * @param[out] value As much from there as fits. NULL, with no capacity, gives just @p record.
 * @param capacity Room in @p value.
 * @param[out] record The length of the whole value, and its version. May be NULL.
 */
int fk_records_read(fk_records_t *records, uint32_t key, uint32_t offset, void *value,
		    size_t capacity, fk_record_t *record);

/**
 * Finds the next record for which `(key & mask) == (pattern & mask)`, in the order written.
 *
 * @param records A mounted store.
 * @param mask 0 matches every key.
 * @param pattern The bits to match.
 * @param[in,out] token The place to go on from; #FK_TOKEN_START at first.
 * @param[out] record What was found.
 * @retval FK_ERR_END There is no more.
 */
int fk_records_next(fk_records_t *records, uint32_t mask, uint32_t pattern, uint64_t *token,
		    fk_record_t *record);

/**
 * As fk_records_next(), in the order of the keys, which costs far fewer reads.
 *
 * The token is the lowest key still to come.
 */
int fk_records_next_by_key(fk_records_t *records, uint32_t mask, uint32_t pattern, uint64_t *token,
			   fk_record_t *record);

/** Counts the records for which `(key & mask) == (pattern & mask)`. */
int fk_records_count(fk_records_t *records, uint32_t mask, uint32_t pattern, uint32_t *count);

#ifdef __cplusplus
} // extern "C"
#endif // __cplusplus

#endif /* FLASHKEEP_RECORDS_H_ */
