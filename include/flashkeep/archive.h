/* SPDX-License-Identifier: Apache-2.0 */
/* Generated from ffi/src by scripts/header. Do not edit. */

/**
 * @file
 * @brief Hourly MessagePack files.
 */

#ifndef FLASHKEEP_ARCHIVE_H_
#define FLASHKEEP_ARCHIVE_H_

#include <flashkeep/error.h>
#include <flashkeep/log.h>
#include <flashkeep/forward.h>

/** The longest path of a database directory, in bytes. */
#define FK_ARCHIVE_MAX_DATABASE 100
/** The longest name of a device or a table, in bytes. */
#define FK_ARCHIVE_MAX_NAME     32
/** Open an existing file to read it. */
#define FK_FILE_READ            1
/** Open an existing file to read and write it. */
#define FK_FILE_WRITE           2
/** Make a file that does not exist, to read and write it. */
#define FK_FILE_CREATE          3
/** From fk_files_t::rename: the paths are on different volumes, and nothing was done. */
#define FK_FILE_OTHER_VOLUME    1
/** Records have a uint32 of the application's choice. Of their time, only the hour is kept. */
#define FK_ARCHIVE_ID_NUMBER    1
/** Records have a MessagePack timestamp32: Unix seconds. */
#define FK_ARCHIVE_ID_TIMESTAMP 2
/** Records have a uint16: tenths of a second since the start of the hour. */
#define FK_ARCHIVE_ID_TENTHS    3
/** The longest payload, in bytes. */
#define FK_ARCHIVE_MAX_PAYLOAD  65535

/**
 * The memory of the writer of an archive's table.
 *
 * Calls that change one table must not overlap, even on different handles.
 */
typedef struct fk_archive_t {
	uint64_t opaque[20];
	size_t opaque_words[6];
} fk_archive_t;

/** Takes an entry of a directory. The size of a subdirectory does not matter. */
typedef void (*fk_files_visit_t)(void *visitor, const char *name, uint64_t size);

/**
 * A file system for the archive. It may be const, and needs every callback.
 *
 * A callback returns 0, #FK_ERR_NOT_FOUND for a missing path, #FK_ERR_DISK_FULL, or any other
 * negative value for any other failure. A call on the archive has at most two files open at once,
 * and closes them before it returns. A change to a directory must be durable when it returns.
 */
typedef struct fk_files_t {
	/** Opens a file for #FK_FILE_READ, #FK_FILE_WRITE or #FK_FILE_CREATE, and sets @p file. */
	int (*open)(void *context, const char *path, uint8_t access, void **file);
	/** Closes a file. What matters has been synced. */
	void (*close)(void *context, void *file);
	/** Sets the length that the file has now. */
	int (*length)(void *context, void *file, uint32_t *length);
	/** Reads @p length bytes, or fewer at the end of the file, and sets @p count. */
	int (*read)(void *context, void *file, uint32_t offset, void *data, size_t length,
		    size_t *count);
	/**
	 * Writes all of @p data, at most at the end of the file. A cut must spare all other bytes.
	 */
	int (*write)(void *context, void *file, uint32_t offset, const void *data, size_t length);
	/** Shortens a file. */
	int (*truncate)(void *context, void *file, uint32_t length);
	/** Makes a file's contents and length durable. */
	int (*sync)(void *context, void *file);
	/** Makes a directory in one that exists. It returns 0 if it is there already. */
	int (*create_directory)(void *context, const char *path);
	/** Calls @p visit with @p visitor for each entry of a directory, in any order. */
	int (*list)(void *context, const char *path, fk_files_visit_t visit, void *visitor);
	/** Renames a file, replacing any at @p to, or returns #FK_FILE_OTHER_VOLUME. */
	int (*rename)(void *context, const char *from, const char *to);
	/** Removes a file or an empty directory. */
	int (*remove)(void *context, const char *path);
	/** Passed to each callback. */
	void *context;
	/** Must be zero. */
	size_t reserved[2];
} fk_files_t;

/**
 * Where a table is: `database/device/table` on a file system.
 *
 * The device and table names are 1 to #FK_ARCHIVE_MAX_NAME ASCII letters, digits, `-`, `_` and
 * `.`, and neither start nor end with a dot, so they cannot lead out of the database.
 */
typedef struct fk_archive_path_t {
	/** Kept by pointer. */
	const fk_files_t *files;
	/**
	 * Kept by pointer. A directory whose parent exists, in 1 to #FK_ARCHIVE_MAX_DATABASE bytes.
	 */
	const char *database;
	/** Copied. */
	const char *device;
	/** Copied. */
	const char *table;
} fk_archive_path_t;

/** What a table is made with, and what the header of each of its files says. */
typedef struct fk_archive_description_t {
	/**
	 * The version of the payloads. From the top: major and minor nibble, revision, 16-bit
	 * build.
	 */
	uint32_t schema_version;
	/** Major and minor version of the product, a nibble each: 0x42 is 4.2. */
	uint8_t product_version;
	/** #FK_ARCHIVE_ID_NUMBER, #FK_ARCHIVE_ID_TIMESTAMP or #FK_ARCHIVE_ID_TENTHS. */
	uint8_t id;
	/** The name of the product or company: a string of up to 100 bytes of UTF-8. */
	char product[101];
	/** Must be zero. */
	uint8_t reserved[13];
} fk_archive_description_t;

/**
 * The memory of a reader of an archive's table.
 *
 * It shares only the files with the writer, so it may run in another thread if the file system's
 * callbacks allow that.
 */
typedef struct fk_archive_reader_t {
	uint64_t opaque[24];
	size_t opaque_words[6];
} fk_archive_reader_t;

/** A record, or bytes of a selected hour that give none. */
typedef struct fk_archive_item_t {
	/** Unix milliseconds. For #FK_ARCHIVE_ID_NUMBER and for damage, the start of the hour. */
	int64_t time_ms;
	/** 0 for a record. Otherwise #FK_ERR_DAMAGED, #FK_ERR_FOREIGN or #FK_ERR_NEWER_FORMAT. */
	int32_t damage;
	/** The bytes of the payload, or of the damage. */
	uint32_t length;
	/** The id of a record of #FK_ARCHIVE_ID_NUMBER; otherwise 0. */
	uint32_t number;
	/** From the header of the record's file; 0 if that is damaged. */
	uint32_t schema_version;
	/** Where in its file damage starts. */
	uint32_t offset;
	/** The kind of a record's id. */
	uint8_t id;
	/** Zero. */
	uint8_t reserved[11];
} fk_archive_item_t;

/** Some of the files of a table. */
typedef struct fk_archive_usage_t {
	/** The sum of their lengths. A file system rounds each up to its blocks. */
	uint64_t bytes;
	/** The start of the first hour, or #FK_NO_TIME. */
	int64_t from_ms;
	/** The end of the last hour, or #FK_NO_TIME. */
	int64_t to_ms;
	/** How many hours. */
	uint32_t files;
	/** Zero. */
	uint32_t reserved[3];
} fk_archive_usage_t;

/** What a check of a table found. */
typedef struct fk_archive_condition_t {
	/** Sound records. */
	uint64_t records;
	/** Hours that have a file. */
	uint32_t files;
	/** Files that end in a record that was never acknowledged. */
	uint32_t torn_tails;
	/** Files whose header has another count than their records, as the newest often does. */
	uint32_t stale_counts;
	/** Hours with a file left over from an interrupted update, delete or move. */
	uint32_t leftovers;
	/** Stretches of bytes that fail their checksum. A repair leaves them as they are. */
	uint32_t damaged;
	/** Files of another program, hour or release. A repair leaves them as they are. */
	uint32_t unreadable_files;
	/** Zero. */
	uint32_t reserved[4];
} fk_archive_condition_t;

/** What one step of a drain did. */
typedef struct fk_archive_drained_t {
	/** Where the cursor stands now. */
	uint64_t next_seq;
	/** Entries that were written. */
	uint32_t written;
	/** Entries that the table already had, as after a cut. */
	uint32_t present;
	/** Entries that were overwritten or damaged in the log before they could be drained. */
	uint32_t lost;
	/** The log has more. */
	bool more;
	/** Zero. */
	uint8_t reserved[11];
} fk_archive_drained_t;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Sets up the writer of a table without touching the file system.
 *
 * @param archive Static or zeroed memory, or a writer that is to be set up anew.
 * @param path Copied, but for what it says is kept by pointer.
 * @retval FK_ERR_BAD_NAME The device or table name is refused.
 */
int fk_archive_init(fk_archive_t *archive, const fk_archive_path_t *path);

/**
 * Makes the table, and the database if need be. It may be called at every boot.
 *
 * An existing table keeps its records, and takes the product and versions for its future files.
 *
 * @retval FK_ERR_OTHER_ID The kind of id cannot change.
 */
int fk_archive_create(fk_archive_t *archive, const fk_archive_description_t *description);

/** Tells what the table was last created with. */
int fk_archive_describe(fk_archive_t *archive, fk_archive_description_t *description);

/**
 * Appends a record to the file of its hour. It is durable when this returns 0.
 *
 * @param archive The writer of a table that has been created, at this boot or before.
 * @param time_ms Unix milliseconds, in any order. It is rounded down to what the id can hold.
 * @param number The id in a table of #FK_ARCHIVE_ID_NUMBER; otherwise ignored.
 * @param payload Meant to be MessagePack, and not looked at.
 * @param length At most #FK_ARCHIVE_MAX_PAYLOAD.
 * @retval FK_ERR_DISK_FULL, FK_ERR_TIME_RANGE, FK_ERR_RECORD_SIZE The record is not stored.
 */
int fk_archive_insert(fk_archive_t *archive, int64_t time_ms, uint32_t number, const void *payload,
		      size_t length);

/**
 * Replaces the payload of a record, all or nothing. It needs room for a copy of the hour.
 *
 * @p nth chooses among the records with this time and number, from 0 in the order inserted.
 *
 * @retval FK_ERR_NOT_FOUND There is no such record.
 */
int fk_archive_update(fk_archive_t *archive, int64_t time_ms, uint32_t number, uint32_t nth,
		      const void *payload, size_t length);

/** Deletes a record, in the same way as fk_archive_update(). */
int fk_archive_delete(fk_archive_t *archive, int64_t time_ms, uint32_t number, uint32_t nth);

/**
 * Brings the count in the header of the file last appended to up to date.
 *
 * It happens by itself when another hour is started. No record depends on it.
 */
int fk_archive_finish_hour(fk_archive_t *archive);

/**
 * Sets up a reader without touching the file system. It holds no file open, and needs no closing.
 *
 * It gives the hours in order, and the records of each as they were inserted. A record that is
 * there from the first call to the last is given exactly once, whatever the writer does.
 *
 * @param reader Static or zeroed memory, or a reader that is to be set up anew.
 * @param path As for fk_archive_init().
 * @param from_ms The earliest time.
 * @param to_ms One past the latest time.
 */
int fk_archive_select(fk_archive_reader_t *reader, const fk_archive_path_t *path, int64_t from_ms,
		      int64_t to_ms);

/**
 * Moves to the next record or damage. After an error the call can be made again.
 *
 * @param reader The reader.
 * @param[out] payload Gets the record's payload.
 * @param capacity Room in @p payload, or 0 to use fk_archive_read_payload() instead.
 * @param[out] item What was found.
 * @retval FK_ERR_END Nothing more for now. Later calls give what is added to this or a later hour.
 * @retval FK_ERR_BUFFER_TOO_SMALL The reader has not moved.
 */
int fk_archive_next(fk_archive_reader_t *reader, void *payload, size_t capacity,
		    fk_archive_item_t *item);

/**
 * Copies a part of the payload of the record that fk_archive_next() last gave.
 *
 * @param reader The reader.
 * @param offset Where in the payload to start.
 * @param[out] data As much from there as fits.
 * @param capacity Room in @p data.
 * @param[out] length How many bytes were copied. May be NULL.
 * @retval FK_ERR_NOT_FOUND An update, delete or move has displaced the record since.
 */
int fk_archive_read_payload(fk_archive_reader_t *reader, uint32_t offset, void *data,
			    size_t capacity, size_t *length);

/** Tells what the table takes. It lists directories, and opens no file. */
int fk_archive_usage(fk_archive_t *archive, fk_archive_usage_t *usage);

/**
 * Removes whole hours, oldest first. It works on a full disk.
 *
 * @param archive The writer.
 * @param before_ms Hours that are over at this time go. INT64_MIN sets no limit.
 * @param max_bytes The oldest hours go while the files add up to more, but never the newest.
 * UINT64_MAX sets no limit.
 * @param[out] removed What they took. May be NULL.
 */
int fk_archive_prune(fk_archive_t *archive, int64_t before_ms, uint64_t max_bytes,
		     fk_archive_usage_t *removed);

/**
 * Moves old days to the same table in another database, which is created if need be.
 *
 * After a cut each hour is whole in one database or both, and the next call finishes the move.
 *
 * @param archive The writer.
 * @param before_ms UTC days that are over at this time move.
 * @param files The file system of the other database. It may be the table's own.
 * @param database Its directory.
 * @param[out] moved What the days took. May be NULL.
 */
int fk_archive_move_days(fk_archive_t *archive, int64_t before_ms, const fk_files_t *files,
			 const char *database, fk_archive_usage_t *moved);

/**
 * Reads every file of the table.
 *
 * @param archive The writer.
 * @param repair Also put right the torn tails, stale counts and leftovers that are reported.
 * Reading and writing do not depend on that.
 * @param[out] condition What was found. May be NULL.
 */
int fk_archive_check(fk_archive_t *archive, bool repair, fk_archive_condition_t *condition);

/**
 * Copies entries of one hour from a cursor into the table, and then moves the cursor past them.
 *
 * Call it again while fk_archive_drained_t::more is set. Each entry ends up in the table exactly
 * once, whatever cuts and errors come between.
 *
 * @param archive The writer.
 * @param logger The log's logger.
 * @param cursor Below #FK_MAX_CURSORS, and used for nothing else. The first call opens it.
 * @param limit The most entries in this step, from 1. They share a sync and a cursor write.
 * @param[out] drained What was done. May be NULL.
 */
int fk_archive_drain(fk_archive_t *archive, fk_logger_t *logger, uint8_t cursor, uint32_t limit,
		     fk_archive_drained_t *drained);

#ifdef __cplusplus
} // extern "C"
#endif // __cplusplus

#endif /* FLASHKEEP_ARCHIVE_H_ */
