/* SPDX-License-Identifier: Apache-2.0 */

/**
 * @file
 * @brief Power-fail-safe storage of measurements, events and settings on EEPROM and flash.
 *
 * - A function returns 0 or a negative FK_ERR_* value, which fk_strerror() describes.
 * - The handle comes first and outputs last. A failed call leaves its outputs alone, except for
 *   byte buffers that it was reading into.
 * - All memory is the caller's. A handle must not be copied or moved, and needs no closing.
 * - Pointers are checked for null and alignment. An empty array may be NULL.
 * - Nothing here locks: make one call at a time on a store and its readers.
 * - After #FK_ERR_IO a write may or may not have taken effect. The next call finds out.
 */

#ifndef FLASHKEEP_FLASHKEEP_H_
#define FLASHKEEP_FLASHKEEP_H_

/* Generated from ffi/src by scripts/header. Do not edit. */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/** The channel with @p index (0 to 7) on @p device (0 to 31). */
#define FK_CHANNEL(device, index)  ((uint8_t)(((device) << 3) | (index)))
/** The device of a channel. */
#define FK_CHANNEL_DEVICE(channel) ((uint8_t)((channel) >> 3))
/** The index of a channel on its device. */
#define FK_CHANNEL_INDEX(channel)  ((uint8_t)((channel) % 8))

/* clang-format off */
/** Initialises a #fk_selection_t that selects everything, oldest first. */
#define FK_SELECTION_ALL {0, UINT64_MAX, INT64_MIN, INT64_MAX, 0, FK_ANY_CHANNEL, false, {0}}
/* clang-format on */

/**
 * Success.
 */
#define FK_OK 0

/**
 * The driver failed. A write may or may not have taken effect; the next call finds out.
 */
#define FK_ERR_IO -1001

/**
 * Mount found nothing on the medium.
 */
#define FK_ERR_BLANK -1002

/**
 * Mount found data that is not this kind of store.
 */
#define FK_ERR_FOREIGN -1003

/**
 * Mount found a store that was formatted with another geometry.
 */
#define FK_ERR_OTHER_GEOMETRY -1004

/**
 * The store was written by a later release.
 */
#define FK_ERR_NEWER_FORMAT -1005

/**
 * No store can live on this geometry.
 */
#define FK_ERR_INVALID_GEOMETRY -1006

/**
 * The store is neither mounted nor formatted.
 */
#define FK_ERR_NOT_MOUNTED -1007

/**
 * An argument is outside its documented range.
 */
#define FK_ERR_INVALID_ARGUMENT -1008

/**
 * The data does not fit one block.
 */
#define FK_ERR_TOO_LARGE -1009

/**
 * The caller's buffer is too small.
 */
#define FK_ERR_BUFFER_TOO_SMALL -1010

/**
 * There is no room, and nothing may be reclaimed.
 */
#define FK_ERR_FULL -1011

/**
 * A group has more channels than the codec state.
 */
#define FK_ERR_TOO_MANY_CHANNELS -1012

/**
 * A group names one channel twice.
 */
#define FK_ERR_DUPLICATE_CHANNEL -1013

/**
 * There is no such record or entry.
 */
#define FK_ERR_NOT_FOUND -1014

/**
 * The key is already in use.
 */
#define FK_ERR_ALREADY_EXISTS -1015

/**
 * Stored data fails its checksum.
 */
#define FK_ERR_DAMAGED -1016

/**
 * A block fails to erase or to keep what is written, and no other can take its place.
 */
#define FK_ERR_WORN_OUT -1017

/**
 * A factory reset locked the store until the next boot.
 */
#define FK_ERR_LOCKED -1018

/**
 * The write needs a compaction, and compaction is paused.
 */
#define FK_ERR_PAUSED -1019

/**
 * The queue has no room.
 */
#define FK_ERR_QUEUE_FULL -1020

/**
 * The entry is dated before the last good time.
 */
#define FK_ERR_CLOCK_BACKWARDS -1021

/**
 * The entry is dated too far after the last good time.
 */
#define FK_ERR_CLOCK_JUMP -1022

/**
 * The day's byte cap is reached.
 */
#define FK_ERR_DAILY_CAP -1023

/**
 * The factory reset code is wrong or not configured.
 */
#define FK_ERR_WRONG_CODE -1024

/**
 * A pointer is null or misaligned.
 */
#define FK_ERR_BAD_POINTER -1101

/**
 * The handle was not initialised, or was copied or moved since.
 */
#define FK_ERR_NOT_INITIALIZED -1102

/**
 * Another call is using the handle, as when a driver callback calls its own store.
 */
#define FK_ERR_BUSY -1103

/**
 * An iteration has nothing more to give for now.
 */
#define FK_ERR_END -1104

/**
 * The source of a migration was not written by the system named.
 */
#define FK_ERR_WRONG_SYSTEM -1201

/**
 * The source of a migration is cut short.
 */
#define FK_ERR_TRUNCATED -1202

/**
 * The source of a migration is not the one that it began with.
 */
#define FK_ERR_SOURCE_CHANGED -1203

/**
 * The most chips in a chain.
 */
#define FK_MAX_CHIPS 4

/**
 * Room for any value or time as text, with its terminator.
 */
#define FK_TEXT_SIZE 32

/**
 * For fk_log_set_keep_from(): a full log overwrites its oldest block.
 */
#define FK_KEEP_NONE 18446744073709551615ull

/**
 * Stands for a time where there is none.
 */
#define FK_NO_TIME (-9223372036854775807 - 1)

/**
 * The most blocks that a log keeps in quarantine.
 */
#define FK_MAX_BAD_BLOCKS 16

/**
 * The block holds nothing of the log.
 */
#define FK_BLOCK_FREE 0

/**
 * The block is part of the log. A reader tells whether its entries are whole.
 */
#define FK_BLOCK_USED 1

/**
 * The block lies within the log and has no header: it is destroyed, or was skipped as bad.
 */
#define FK_BLOCK_DAMAGED 2

/**
 * For fk_selection_t::channel: groups of any channels, and blobs.
 */
#define FK_ANY_CHANNEL -1

/**
 * The entry is a group of measurements: see fk_reader_samples().
 */
#define FK_ENTRY_GROUP 1

/**
 * The entry is opaque bytes: see fk_reader_blob().
 */
#define FK_ENTRY_BLOB 2

/**
 * A run of sequence numbers has no entries.
 */
#define FK_ENTRY_GAP 3

/**
 * Newer data took the place of the entries.
 */
#define FK_GAP_OVERWRITTEN 1

/**
 * The entries fail their checksum.
 */
#define FK_GAP_DAMAGED 2

/**
 * The numbers were skipped after a write was cut. Nothing acknowledged is lost.
 */
#define FK_GAP_INTERRUPTED 3

/**
 * For fk_entry_t::length: nobody knows how many entries the gap held.
 */
#define FK_UNKNOWN_COUNT 4294967295

/**
 * A packet of this many bytes can always take something.
 */
#define FK_PACKET_MIN_SIZE 36

/**
 * The token with which fk_records_next() starts.
 */
#define FK_TOKEN_START 0

/**
 * As fk_records_put().
 */
#define FK_CHANGE_PUT 1

/**
 * As fk_records_put_protected().
 */
#define FK_CHANGE_PUT_PROTECTED 2

/**
 * As fk_records_delete().
 */
#define FK_CHANGE_DELETE 3

/**
 * MuMo, format 1 or 2. The source is the whole EEPROM from address 0.
 */
#define FK_LEGACY_MUMO 1

/**
 * The nRF5 SDK for Mesh flash manager. The source is one area, then the recovery page.
 */
#define FK_LEGACY_NRFMESH 2

/**
 * FruityMesh RecordStorage. The source is all of its pages.
 */
#define FK_LEGACY_FRUITYMESH 3

/**
 * FlashLogger. The source is the whole SPI flash.
 */
#define FK_LEGACY_FLASHLOGGER 4

/**
 * An entry dated before the last good time, or too far after it, is refused.
 */
#define FK_CLOCK_REFUSE 0

/**
 * Such an entry is stored, and flagged.
 */
#define FK_CLOCK_FLAG 1

/**
 * Every time is good.
 */
#define FK_CLOCK_OFF 2

/**
 * A blob of no stated form. Tags from 128 up are the application's.
 */
#define FK_TAG_BYTES 0

/**
 * JSON text. Conditions and summaries can look at the top-level fields of an object.
 */
#define FK_TAG_JSON 1

/**
 * MessagePack.
 */
#define FK_TAG_MESSAGE_PACK 2

/**
 * CBOR.
 */
#define FK_TAG_CBOR 3

/**
 * UTF-8 text.
 */
#define FK_TAG_TEXT 4

/**
 * Cursors are numbered from 0 up to this, exclusive.
 */
#define FK_MAX_CURSORS 8

/**
 * Milliseconds in a day. Day `d` starts at `(int64_t)d * FK_DAY_MS`.
 */
#define FK_DAY_MS 86400000

/**
 * 2025-12-31
 */
#define FK_DATE_ISO 0

/**
 * 31/12/2025
 */
#define FK_DATE_DAY_FIRST 1

/**
 * 12/31/2025
 */
#define FK_DATE_MONTH_FIRST 2

/**
 * Stands for a day where there is none.
 */
#define FK_NO_DAY (-2147483647 - 1)

/**
 * The most conditions in a query.
 */
#define FK_MAX_CONDITIONS 4

/**
 * The most bytes in the name of a JSON field.
 */
#define FK_MAX_FIELD_NAME 31

/**
 * For fk_query_t::tag: blobs with any tag, and groups.
 */
#define FK_ANY_TAG -1

/**
 * `<`
 */
#define FK_COMPARE_LESS 1

/**
 * `<=`
 */
#define FK_COMPARE_AT_MOST 2

/**
 * `==`
 */
#define FK_COMPARE_EQUAL 3

/**
 * `!=`
 */
#define FK_COMPARE_NOT_EQUAL 4

/**
 * `>=`
 */
#define FK_COMPARE_AT_LEAST 5

/**
 * `>`
 */
#define FK_COMPARE_GREATER 6

/**
 * Room for a page token, with its terminator.
 */
#define FK_PAGE_TOKEN_SIZE 33

/**
 * As fk_records_put().
 */
#define FK_REQUEST_PUT 1

/**
 * As fk_records_put_protected().
 */
#define FK_REQUEST_PUT_PROTECTED 2

/**
 * As fk_records_delete(). The value is ignored.
 */
#define FK_REQUEST_DELETE 3

/**
 * As fk_log_append(). The value holds samples of #FK_QUEUE_SAMPLE_SIZE bytes.
 */
#define FK_REQUEST_APPEND 4

/**
 * As fk_log_append_blob().
 */
#define FK_REQUEST_APPEND_BLOB 5

/**
 * Bytes of a queued sample: its channel, then its value in little-endian order.
 */
#define FK_QUEUE_SAMPLE_SIZE 5

/**
 * The file system failed. A change may or may not have taken effect.
 */
#define FK_ERR_FILE_SYSTEM -1301

/**
 * The file system has no room. What was stored before is intact.
 */
#define FK_ERR_DISK_FULL -1302

/**
 * A device or table name breaks the rule of #fk_archive_path_t.
 */
#define FK_ERR_BAD_NAME -1303

/**
 * The product name is not at most 100 bytes of UTF-8.
 */
#define FK_ERR_BAD_PRODUCT -1304

/**
 * The table was never created.
 */
#define FK_ERR_NO_TABLE -1305

/**
 * The table exists with another kind of id.
 */
#define FK_ERR_OTHER_ID -1306

/**
 * The table's description fails its checksum. Creating the table again mends it.
 */
#define FK_ERR_BAD_DESCRIPTION -1307

/**
 * A file that flashkeep did not write for this hour has the hour's name.
 */
#define FK_ERR_FOREIGN_FILE -1308

/**
 * An archive holds only times from 1970 to 2106.
 */
#define FK_ERR_TIME_RANGE -1309

/**
 * The payload is longer than 65,535 bytes, or the hour's file would pass 2 GiB.
 */
#define FK_ERR_RECORD_SIZE -1310

/**
 * Days cannot be moved to where they are.
 */
#define FK_ERR_SAME_DIRECTORY -1311

/**
 * The longest path of a database directory, in bytes.
 */
#define FK_ARCHIVE_MAX_DATABASE 100

/**
 * The longest name of a device or a table, in bytes.
 */
#define FK_ARCHIVE_MAX_NAME 32

/**
 * Open an existing file to read it.
 */
#define FK_FILE_READ 1

/**
 * Open an existing file to read and write it.
 */
#define FK_FILE_WRITE 2

/**
 * Make a file that does not exist, to read and write it.
 */
#define FK_FILE_CREATE 3

/**
 * From fk_files_t::rename: the paths are on different volumes, and nothing was done.
 */
#define FK_FILE_OTHER_VOLUME 1

/**
 * Records have a uint32 of the application's choice. Of their time, only the hour is kept.
 */
#define FK_ARCHIVE_ID_NUMBER 1

/**
 * Records have a MessagePack timestamp32: Unix seconds.
 */
#define FK_ARCHIVE_ID_TIMESTAMP 2

/**
 * Records have a uint16: tenths of a second since the start of the hour.
 */
#define FK_ARCHIVE_ID_TENTHS 3

/**
 * The longest payload, in bytes.
 */
#define FK_ARCHIVE_MAX_PAYLOAD 65535

/**
 * The memory of a chain of chips.
 */
typedef struct fk_chain_t {
	size_t opaque[6];
} fk_chain_t;

/**
 * The shape of a medium. All sizes are in bytes.
 */
typedef struct fk_geometry_t {
	/**
	 * What the store may use: 2 to 65,535 blocks.
	 */
	uint32_t size;
	/**
	 * What a store reclaims at once; on flash, a whole number of erase sectors. A power of two
	 * from 256 to 128 KiB (16 KiB without erase), and at least 8 write units.
	 */
	uint32_t block_size;
	/**
	 * On flash the smallest program, up to 32. Without erase, what one cut write can garble
	 * around the bytes it touched, up to a page. A power of two.
	 */
	uint16_t write_unit;
	/**
	 * No program crosses a multiple of this. A power of two, or 0 for no pages.
	 */
	uint16_t page_size;
	/**
	 * The most that one callback may be asked to move: a power of two from 16, or 0 for 128.
	 */
	uint16_t max_transfer;
	/**
	 * What an unwritten byte reads as: 0xFF or 0x00.
	 */
	uint8_t blank;
	/**
	 * True for flash; false for EEPROM and RRAM, which are rewritten in place.
	 */
	bool needs_erase;
} fk_geometry_t;

/**
 * A range of a chip and the driver that reaches it. It may be const.
 *
 * A callback returns 0 on success, #FK_ERR_DAMAGED for a read of a unit whose ECC is broken, and
 * #FK_ERR_WORN_OUT when the chip itself reports a failed program or erase. Any other value, such
 * as -EIO, is an I/O error, which says nothing about the stored data.
 *
 * A program or erase that succeeded must be durable; without erase, it must be so once a later
 * read of the same page returns.
 */
typedef struct fk_medium_t {
	/**
	 * Fills @p data. Reads have no alignment.
	 */
	int (*read)(void *context, uint32_t offset, void *data, size_t length);
	/**
	 * Writes whole write units within one page. @p data may have any alignment.
	 */
	int (*program)(void *context, uint32_t offset, const void *data, size_t length);
	/**
	 * Makes whole blocks blank. May be NULL unless the geometry needs erase.
	 */
	int (*erase)(void *context, uint32_t offset, uint32_t length);
	/**
	 * Passed to each callback.
	 */
	void *context;
	/**
	 * Where the range starts on the chip, a multiple of the page and of the write unit. It is
	 * added to each offset that a callback gets.
	 */
	uint32_t offset;
	/**
	 * The shape of the range.
	 */
	struct fk_geometry_t geometry;
	/**
	 * Must be zero.
	 */
	uint32_t reserved[2];
} fk_medium_t;

/**
 * The memory of a log.
 */
typedef struct fk_log_t {
	uint64_t opaque[44];
	size_t opaque_words[8];
} fk_log_t;

/**
 * What the codec remembers of one channel.
 */
typedef struct fk_channel_state_t {
	uint32_t opaque[8];
} fk_channel_state_t;

/**
 * One measurement. Every bit of the value is kept, also of a NaN.
 */
typedef struct fk_sample_t {
	/**
	 * Where it was measured: see #FK_CHANNEL.
	 */
	uint8_t channel;
	/**
	 * What was measured.
	 */
	float value;
} fk_sample_t;

/**
 * The memory of a batch.
 */
typedef struct fk_batch_t {
	size_t opaque[8];
} fk_batch_t;

/**
 * What a batch remembers of one group, besides its samples.
 */
typedef struct fk_staged_group_t {
	uint64_t opaque[2];
} fk_staged_group_t;

/**
 * How full and how worn a log is.
 */
typedef struct fk_log_status_t {
	/**
	 * The number of the oldest entry.
	 */
	uint64_t first_seq;
	/**
	 * One past the number of the newest entry.
	 */
	uint64_t next_seq;
	/**
	 * Bytes of the medium that were taken over its life.
	 */
	uint64_t written_bytes;
	/**
	 * Blocks opened over the medium's life; on flash, its erases.
	 */
	uint64_t blocks_opened;
	/**
	 * The time of the newest entry, or #FK_NO_TIME.
	 */
	int64_t last_time_ms;
	/**
	 * How many entries the log holds. Numbers skipped after a power cut do not count.
	 */
	uint32_t entries;
	/**
	 * Blocks of the medium.
	 */
	uint32_t blocks;
	/**
	 * Blocks that hold entries.
	 */
	uint32_t used_blocks;
	/**
	 * Bytes in a block.
	 */
	uint32_t block_size;
	/**
	 * Bytes that the entries take, with all overhead.
	 */
	uint32_t used_bytes;
	/**
	 * How often the log has gone round the medium.
	 */
	uint32_t lap;
	/**
	 * The length of the longest blob that fits.
	 */
	uint32_t max_blob;
	/**
	 * Blocks in quarantine.
	 */
	uint32_t bad_blocks;
	/**
	 * Zero.
	 */
	uint32_t reserved[4];
} fk_log_status_t;

/**
 * One block of a log. The other fields are 0 unless its state is #FK_BLOCK_USED.
 */
typedef struct fk_log_block_t {
	/**
	 * The number of its first entry.
	 */
	uint64_t first_seq;
	/**
	 * The lap in which it was written.
	 */
	uint32_t lap;
	/**
	 * Bytes in use.
	 */
	uint32_t used_bytes;
	/**
	 * #FK_BLOCK_FREE, #FK_BLOCK_USED or #FK_BLOCK_DAMAGED.
	 */
	uint8_t state;
	/**
	 * Its header or a slot has a wrong byte, which is corrected at each read.
	 */
	bool repaired;
	/**
	 * Zero.
	 */
	uint8_t reserved[14];
} fk_log_block_t;

/**
 * The memory of a reader.
 */
typedef struct fk_reader_t {
	uint64_t opaque[104];
	size_t opaque_words[8];
} fk_reader_t;

/**
 * Which entries to read. Start from #FK_SELECTION_ALL; a zeroed selection is refused.
 */
typedef struct fk_selection_t {
	/**
	 * The lowest sequence number. 0 starts at the oldest entry, with no gap before it.
	 */
	uint64_t first_seq;
	/**
	 * One past the highest sequence number.
	 */
	uint64_t end_seq;
	/**
	 * The earliest time.
	 */
	int64_t from_ms;
	/**
	 * One past the latest time.
	 */
	int64_t to_ms;
	/**
	 * Only this many of the newest matches, or 0 for all.
	 */
	uint32_t latest;
	/**
	 * Only samples of this channel, or #FK_ANY_CHANNEL.
	 */
	int16_t channel;
	/**
	 * Read backwards. In a library without the `newest-first` feature, this and `latest` make
	 * fk_reader_next() fail with #FK_ERR_INVALID_ARGUMENT.
	 */
	bool newest_first;
	/**
	 * Must be zero.
	 */
	uint8_t reserved[9];
} fk_selection_t;

/**
 * A group, a blob, or a gap between entries.
 */
typedef struct fk_entry_t {
	/**
	 * Its sequence number; for a gap, the first that is missing.
	 */
	uint64_t seq;
	/**
	 * One past its last sequence number.
	 */
	uint64_t end_seq;
	/**
	 * Unix milliseconds; #FK_NO_TIME for a gap.
	 */
	int64_t time_ms;
	/**
	 * Samples of a group, bytes of a blob, or entries lost in a gap (or #FK_UNKNOWN_COUNT).
	 */
	uint32_t length;
	/**
	 * #FK_ENTRY_GROUP, #FK_ENTRY_BLOB or #FK_ENTRY_GAP. Skip a kind that you do not know.
	 */
	uint8_t kind;
	/**
	 * The tag of a blob.
	 */
	uint8_t tag;
	/**
	 * Why there is a gap: #FK_GAP_OVERWRITTEN, #FK_GAP_DAMAGED or #FK_GAP_INTERRUPTED.
	 */
	uint8_t cause;
	/**
	 * The clock guard did not trust the time.
	 */
	bool flagged;
	/**
	 * Zero.
	 */
	uint32_t reserved[2];
} fk_entry_t;

/**
 * What went into a packet.
 */
typedef struct fk_packet_t {
	/**
	 * The first sequence number in it.
	 */
	uint64_t first_seq;
	/**
	 * Where the next packet starts.
	 */
	uint64_t next_seq;
	/**
	 * How much of that entry has been packed already, if it needs several packets.
	 */
	uint32_t next_offset;
	/**
	 * Its bytes; 0 if there was nothing to pack.
	 */
	uint32_t length;
	/**
	 * How many entries it completes.
	 */
	uint32_t entries;
	/**
	 * Zero.
	 */
	uint32_t reserved[3];
} fk_packet_t;

/**
 * The memory of a packet reader.
 */
typedef struct fk_packet_reader_t {
	uint64_t opaque[20];
	size_t opaque_words[8];
} fk_packet_reader_t;

/**
 * An entry or a gap in a packet, or a part of an entry that needs several packets.
 */
typedef struct fk_packet_item_t {
	/**
	 * Its length counts only what is in this packet.
	 */
	struct fk_entry_t entry;
	/**
	 * The samples or bytes of the entry that earlier packets carried.
	 */
	uint32_t offset;
	/**
	 * The samples or bytes of the whole entry.
	 */
	uint32_t total;
	/**
	 * The bytes of a blob, inside the packet; otherwise NULL.
	 */
	const uint8_t *data;
	/**
	 * Zero.
	 */
	uint32_t reserved[2];
} fk_packet_item_t;

/**
 * The memory of a record store.
 */
typedef struct fk_records_t {
	uint64_t opaque[28];
	size_t opaque_words[8];
} fk_records_t;

/**
 * Remembers where one key is, which spares a search of the medium.
 */
typedef struct fk_index_entry_t {
	uint32_t opaque[2];
} fk_index_entry_t;

/**
 * How full and how worn a record store is.
 */
typedef struct fk_records_status_t {
	/**
	 * Blocks opened over the medium's life; on flash, its erases.
	 */
	uint64_t blocks_opened;
	/**
	 * Blocks of the medium.
	 */
	uint32_t blocks;
	/**
	 * Blocks that hold records.
	 */
	uint32_t used_blocks;
	/**
	 * Bytes in a block.
	 */
	uint32_t block_size;
	/**
	 * How many keys have a value.
	 */
	uint32_t records;
	/**
	 * Bytes that those records take, with their overhead.
	 */
	uint32_t live_bytes;
	/**
	 * The most that live_bytes can be.
	 */
	uint32_t capacity_bytes;
	/**
	 * Places that fail their checksum.
	 */
	uint32_t damaged;
	/**
	 * The length of the longest value that fits.
	 */
	uint32_t max_value;
	/**
	 * Zero.
	 */
	uint32_t reserved[4];
} fk_records_status_t;

/**
 * What is known of a record, besides its value.
 */
typedef struct fk_record_t {
	/**
	 * Its key.
	 */
	uint32_t key;
	/**
	 * The length of the whole value.
	 */
	uint32_t length;
	/**
	 * Rises with each change of the value.
	 */
	uint32_t version;
	/**
	 * It survives fk_records_reset().
	 */
	bool is_protected;
	/**
	 * It fails its checksum, so its value cannot be read.
	 */
	bool damaged;
	/**
	 * Zero.
	 */
	uint8_t reserved[6];
} fk_record_t;

/**
 * One step of a transaction.
 */
typedef struct fk_change_t {
	/**
	 * The key.
	 */
	uint32_t key;
	/**
	 * #FK_CHANGE_PUT, #FK_CHANGE_PUT_PROTECTED or #FK_CHANGE_DELETE.
	 */
	uint32_t action;
	/**
	 * The new value. A delete ignores it.
	 */
	const void *value;
	/**
	 * Its length.
	 */
	size_t length;
} fk_change_t;

/**
 * An old store and how to migrate it. It may be const, and must not overlap the destination.
 */
typedef struct fk_migration_t {
	/**
	 * Fills @p data, at most 32 bytes, and returns 0. Nothing else touches the old store.
	 */
	int (*read)(void *context, uint32_t offset, void *data, size_t length);
	/**
	 * Passed to the callback.
	 */
	void *context;
	/**
	 * The size of the source in bytes.
	 */
	uint32_t size;
	/**
	 * The flash page of nRF5 Mesh or FruityMesh, or 0 to detect it.
	 */
	uint32_t page_size;
	/**
	 * The flash address of an nRF5 Mesh area, or 0 if it is unknown.
	 */
	uint32_t address;
	/**
	 * Added to each old key. At most 0xFFFC0000.
	 */
	uint32_t key_base;
	/**
	 * One of FK_LEGACY_*.
	 */
	uint8_t system;
	/**
	 * Tells migrations apart that keep their state in one record store.
	 */
	uint8_t id;
	/**
	 * Read what is there when the source seems to be cut short.
	 */
	bool allow_truncated;
	/**
	 * Must be zero.
	 */
	uint32_t reserved[2];
} fk_migration_t;

/**
 * What a migration has done.
 */
typedef struct fk_migration_report_t {
	/**
	 * Groups, events or values taken from the source.
	 */
	uint32_t items;
	/**
	 * Of those, values left out because their key already had another.
	 */
	uint32_t conflicts;
	/**
	 * Of those, groups or events that became several log entries.
	 */
	uint32_t split;
	/**
	 * Log entries, migrated or older, that the full log dropped to make room.
	 */
	uint32_t overwritten;
	/**
	 * Torn, damaged or abandoned parts of the source.
	 */
	uint32_t skipped;
	/**
	 * Places where the source left room for doubt.
	 */
	uint32_t guessed;
	/**
	 * Nothing is left to do, and the source may be erased.
	 */
	bool finished;
	/**
	 * Zero.
	 */
	uint32_t reserved[3];
} fk_migration_report_t;

/**
 * How a logger behaves. Start from fk_logger_config_init().
 */
typedef struct fk_logger_config_t {
	/**
	 * What fk_logger_factory_reset() must be given; kept by pointer. NULL allows no reset.
	 */
	const char *reset_code;
	/**
	 * The largest trusted step forward, in seconds; 0 for any. The default is 31 days.
	 */
	uint32_t max_step_s;
	/**
	 * The most bytes of the medium that one UTC day may take; 0 for no cap.
	 */
	uint32_t daily_cap;
	/**
	 * How old delivered entries must be for fk_logger_gc() to free them. The default is 7.
	 */
	uint16_t retention_days;
	/**
	 * #FK_CLOCK_REFUSE, #FK_CLOCK_FLAG or #FK_CLOCK_OFF.
	 */
	uint8_t clock_policy;
	/**
	 * How many frame counts are remembered, at one record each. The default is 16.
	 */
	uint8_t uplinks;
	/**
	 * Fail with #FK_ERR_FULL rather than overwrite what is not delivered.
	 */
	bool refuse_when_full;
	/**
	 * Spares the record write of each boot.
	 */
	bool no_boot_count;
	/**
	 * Must be zero.
	 */
	uint8_t reserved[18];
} fk_logger_config_t;

/**
 * The memory of a logger, which guards the appends to a log and tracks their delivery.
 */
typedef struct fk_logger_t {
	uint64_t opaque[24];
	size_t opaque_words[8];
} fk_logger_t;

/**
 * A place between two entries. Take it from a cursor or an upload.
 */
typedef struct fk_position_t {
	/**
	 * The first sequence number after the place.
	 */
	uint64_t seq;
	/**
	 * How many entries the log had stored before it, wrapping.
	 */
	uint32_t ordinal;
	/**
	 * Zero.
	 */
	uint8_t reserved[4];
} fk_position_t;

/**
 * Where a consumer stands.
 */
typedef struct fk_cursor_t {
	/**
	 * Everything before it is acknowledged.
	 */
	struct fk_position_t position;
	/**
	 * Entries after it that the log still holds.
	 */
	uint32_t pending;
	/**
	 * Entries after it that were overwritten.
	 */
	uint32_t lost;
	/**
	 * Zero.
	 */
	uint32_t reserved[2];
} fk_cursor_t;

/**
 * The memory of an upload: a reader whose numbers are firm and whose gaps are all counted.
 */
typedef struct fk_upload_t {
	struct fk_reader_t opaque_reader;
	uint64_t opaque[4];
} fk_upload_t;

/**
 * The entries of one uplink. To send them again, give this range to fk_packet_pack().
 */
typedef struct fk_uplink_t {
	/**
	 * The first of them.
	 */
	uint64_t first_seq;
	/**
	 * One past the last, whole or in part. For a packet: `next_seq + (next_offset != 0)`.
	 */
	uint64_t end_seq;
	/**
	 * Where in the first entry its packet started; mostly 0.
	 */
	uint32_t offset;
	/**
	 * The radio's frame count.
	 */
	uint32_t frame_count;
	/**
	 * Must be zero.
	 */
	uint8_t reserved[8];
} fk_uplink_t;

/**
 * The entries dated on one UTC day.
 */
typedef struct fk_day_t {
	/**
	 * The lowest sequence number.
	 */
	uint64_t first_seq;
	/**
	 * The highest. After a clock correction, other days' entries may lie between the two.
	 */
	uint64_t last_seq;
	/**
	 * Counted from 1970-01-01.
	 */
	int32_t day;
	/**
	 * How many the log still holds.
	 */
	uint32_t entries;
	/**
	 * How many of those are marked as pushed, or acknowledged on every cursor.
	 */
	uint32_t pushed;
	/**
	 * Zero.
	 */
	uint32_t reserved[3];
} fk_day_t;

/**
 * Names that survive a factory reset. Each is a terminated string.
 */
typedef struct fk_identity_t {
	/**
	 * The product.
	 */
	char model[25];
	/**
	 * Its memory chip.
	 */
	char flash_model[17];
	/**
	 * This unit.
	 */
	char device_id[33];
	/**
	 * #FK_DATE_ISO, #FK_DATE_DAY_FIRST or #FK_DATE_MONTH_FIRST.
	 */
	uint8_t date_style;
	/**
	 * Must be zero.
	 */
	uint8_t reserved[20];
} fk_identity_t;

/**
 * Figures over the life of a device. They survive a factory reset.
 */
typedef struct fk_health_t {
	/**
	 * Block erases of the log. On EEPROM, how often a block was begun anew.
	 */
	uint64_t erases;
	/**
	 * How often a logger was started.
	 */
	uint32_t boots;
	/**
	 * The earliest day with a trusted time, or #FK_NO_DAY.
	 */
	int32_t first_day;
	/**
	 * Blocks of the log in quarantine.
	 */
	uint32_t bad_blocks;
	/**
	 * Zero.
	 */
	uint32_t reserved[5];
} fk_health_t;

/**
 * How a log is doing. Bytes of backlog and rate assume entries of the log's mean size.
 */
typedef struct fk_statistics_t {
	/**
	 * What the log can hold, without its bad blocks.
	 */
	uint32_t capacity_bytes;
	/**
	 * What it holds.
	 */
	uint32_t used_bytes;
	/**
	 * Entries held.
	 */
	uint32_t entries;
	/**
	 * Those from the oldest on that is not delivered.
	 */
	uint32_t backlog_entries;
	/**
	 * Their bytes.
	 */
	uint32_t backlog_bytes;
	/**
	 * Over the last seven days of entries; 0 until two of them differ in time.
	 */
	uint32_t bytes_per_day;
	/**
	 * Wear. The log takes its blocks in turn, so they all have about this many.
	 */
	uint32_t erases_per_block;
	/**
	 * Until the backlog fills the log, or #FK_UNKNOWN_COUNT without a rate.
	 */
	uint32_t days_left;
	/**
	 * Zero.
	 */
	uint32_t reserved[4];
} fk_statistics_t;

/**
 * Where in an entry a number is found.
 */
typedef struct fk_subject_t {
	/**
	 * A top-level field of a blob with #FK_TAG_JSON; `true` is 1 and `false` 0. NULL for a
	 * channel.
	 */
	const char *field;
	/**
	 * The channel of a group, if there is no field.
	 */
	uint8_t channel;
	/**
	 * Must be zero.
	 */
	uint8_t reserved[7];
} fk_subject_t;

/**
 * A test of one number. An entry that lacks the number, or holds NaN, fails every test.
 */
typedef struct fk_condition_t {
	/**
	 * The number to test.
	 */
	struct fk_subject_t subject;
	/**
	 * What to compare it with.
	 */
	float value;
	/**
	 * One of the `FK_COMPARE_*` values.
	 */
	uint8_t compare;
	/**
	 * Must be zero.
	 */
	uint8_t reserved[3];
} fk_condition_t;

/**
 * A selection with further tests. Start from fk_query_init(). Nothing is kept by pointer.
 */
typedef struct fk_query_t {
	/**
	 * Range, channel and order. Its `latest` counts entries that pass the tests below.
	 */
	struct fk_selection_t selection;
	/**
	 * All of them must hold.
	 */
	const struct fk_condition_t *conditions;
	/**
	 * At most #FK_MAX_CONDITIONS.
	 */
	size_t condition_count;
	/**
	 * A token from fk_search_page() of a query that differed at most in `limit`, or NULL.
	 */
	const char *page;
	/**
	 * Keeps the first match and every Nth after it. 0 and 1 keep all.
	 */
	uint32_t every;
	/**
	 * The most entries to give, which is the size of a page; 0 for all.
	 */
	uint32_t limit;
	/**
	 * Only blobs with this tag, or #FK_ANY_TAG.
	 */
	int16_t tag;
	/**
	 * Only #FK_ENTRY_GROUP or only #FK_ENTRY_BLOB; 0 for both.
	 */
	uint8_t kind;
	/**
	 * Must be zero.
	 */
	uint8_t reserved[21];
} fk_query_t;

/**
 * The memory of a search.
 */
typedef struct fk_search_t {
	struct fk_reader_t opaque_reader;
	uint64_t opaque[40];
} fk_search_t;

/**
 * The finite values of one interval. While `count` is 0 the other fields are NaN.
 */
typedef struct fk_summary_t {
	/**
	 * How many there are.
	 */
	uint32_t count;
	/**
	 * The least.
	 */
	float min;
	/**
	 * The greatest.
	 */
	float max;
	/**
	 * Their mean.
	 */
	float mean;
	/**
	 * Used while summing.
	 */
	float opaque;
} fk_summary_t;

/**
 * The memory of a queue. Unlike other handles, it takes calls from several threads and
 * interrupts at once.
 */
typedef struct fk_queue_t {
	size_t opaque[24];
} fk_queue_t;

/**
 * Room for one request, apart from its value.
 */
typedef struct fk_queue_slot_t {
	uint64_t opaque[4];
	size_t opaque_words[10];
} fk_queue_slot_t;

/**
 * Who hears how a request ended.
 */
typedef struct fk_listener_t {
	/**
	 * Called once, outside the critical section; it may queue more. A result of 0 means
	 * durable, and comes with an append's sequence number. NULL is nobody.
	 */
	void (*function)(int result, uint64_t seq, uint32_t tag, void *context);
	/**
	 * Passed on.
	 */
	void *context;
	/**
	 * Passed on.
	 */
	uint32_t tag;
} fk_listener_t;

/**
 * One write for the worker to carry out. Zero what is not used.
 */
typedef struct fk_request_t {
	/**
	 * The time of an append.
	 */
	int64_t time_ms;
	/**
	 * Tells the worker which store is meant. The queue only passes it on.
	 */
	const void *store;
	/**
	 * Who hears the result.
	 */
	struct fk_listener_t listener;
	/**
	 * The key of a record.
	 */
	uint32_t key;
	/**
	 * One of the `FK_REQUEST_*` values.
	 */
	uint8_t operation;
	/**
	 * The tag of a blob.
	 */
	uint8_t blob_tag;
	/**
	 * Must be zero.
	 */
	uint8_t reserved[10];
} fk_request_t;

/**
 * The memory of a slot that is being filled in place.
 */
typedef struct fk_reservation_t {
	size_t opaque[8];
} fk_reservation_t;

/**
 * A request in the hands of the worker. It is valid until the worker returns.
 */
typedef struct fk_job_t {
	/**
	 * The request's store.
	 */
	const void *store;
	/**
	 * For the worker to set, if it wants to sleep before the attempt with this number, from 1.
	 */
	void (*pause)(uint8_t attempt);
	/**
	 * For the worker to set: how often to try again after #FK_ERR_IO. At first 0.
	 */
	uint8_t retries;
	/**
	 * Whether anyone hears the result. If not, a failure is the worker's to report.
	 */
	bool has_listener;
	/**
	 * Set by the call that carries the job out.
	 */
	uint64_t seq;
	/**
	 * Not for the worker.
	 */
	const void *opaque;
} fk_job_t;

/**
 * The memory of the writer of an archive's table.
 *
 * Calls that change one table must not overlap, even on different handles.
 */
typedef struct fk_archive_t {
	uint64_t opaque[20];
	size_t opaque_words[6];
} fk_archive_t;

/**
 * What one step of a drain did.
 */
typedef struct fk_archive_drained_t {
	/**
	 * Where the cursor stands now.
	 */
	uint64_t next_seq;
	/**
	 * Entries that were written.
	 */
	uint32_t written;
	/**
	 * Entries that the table already had, as after a cut.
	 */
	uint32_t present;
	/**
	 * Entries that were overwritten or damaged in the log before they could be drained.
	 */
	uint32_t lost;
	/**
	 * The log has more.
	 */
	bool more;
	/**
	 * Zero.
	 */
	uint8_t reserved[11];
} fk_archive_drained_t;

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

/**
 * Takes an entry of a directory. The size of a subdirectory does not matter.
 */
typedef void (*fk_files_visit_t)(void *visitor, const char *name, uint64_t size);

/**
 * A file system for the archive. It may be const, and needs every callback.
 *
 * A callback returns 0, #FK_ERR_NOT_FOUND for a missing path, #FK_ERR_DISK_FULL, or any other
 * negative value for any other failure. A call on the archive has at most two files open at once,
 * and closes them before it returns. A change to a directory must be durable when it returns.
 */
typedef struct fk_files_t {
	/**
	 * Opens a file for #FK_FILE_READ, #FK_FILE_WRITE or #FK_FILE_CREATE, and sets @p file.
	 */
	int (*open)(void *context, const char *path, uint8_t access, void **file);
	/**
	 * Closes a file. What matters has been synced.
	 */
	void (*close)(void *context, void *file);
	/**
	 * Sets the length that the file has now.
	 */
	int (*length)(void *context, void *file, uint32_t *length);
	/**
	 * Reads @p length bytes, or fewer at the end of the file, and sets @p count.
	 */
	int (*read)(void *context, void *file, uint32_t offset, void *data, size_t length,
		    size_t *count);
	/**
	 * Writes all of @p data, at most at the end of the file. A cut must spare all other bytes.
	 */
	int (*write)(void *context, void *file, uint32_t offset, const void *data, size_t length);
	/**
	 * Shortens a file.
	 */
	int (*truncate)(void *context, void *file, uint32_t length);
	/**
	 * Makes a file's contents and length durable.
	 */
	int (*sync)(void *context, void *file);
	/**
	 * Makes a directory in one that exists. It returns 0 if it is there already.
	 */
	int (*create_directory)(void *context, const char *path);
	/**
	 * Calls @p visit with @p visitor for each entry of a directory, in any order.
	 */
	int (*list)(void *context, const char *path, fk_files_visit_t visit, void *visitor);
	/**
	 * Renames a file, replacing any at @p to, or returns #FK_FILE_OTHER_VOLUME.
	 */
	int (*rename)(void *context, const char *from, const char *to);
	/**
	 * Removes a file or an empty directory.
	 */
	int (*remove)(void *context, const char *path);
	/**
	 * Passed to each callback.
	 */
	void *context;
	/**
	 * Must be zero.
	 */
	size_t reserved[2];
} fk_files_t;

/**
 * Where a table is: `database/device/table` on a file system.
 *
 * The device and table names are 1 to #FK_ARCHIVE_MAX_NAME ASCII letters, digits, `-`, `_` and
 * `.`, and neither start nor end with a dot, so they cannot lead out of the database.
 */
typedef struct fk_archive_path_t {
	/**
	 * Kept by pointer.
	 */
	const struct fk_files_t *files;
	/**
	 * Kept by pointer. A directory whose parent exists, in 1 to #FK_ARCHIVE_MAX_DATABASE bytes.
	 */
	const char *database;
	/**
	 * Copied.
	 */
	const char *device;
	/**
	 * Copied.
	 */
	const char *table;
} fk_archive_path_t;

/**
 * A record, or bytes of a selected hour that give none.
 */
typedef struct fk_archive_item_t {
	/**
	 * Unix milliseconds. For #FK_ARCHIVE_ID_NUMBER and for damage, the start of the hour.
	 */
	int64_t time_ms;
	/**
	 * 0 for a record. Otherwise #FK_ERR_DAMAGED, #FK_ERR_FOREIGN or #FK_ERR_NEWER_FORMAT.
	 */
	int32_t damage;
	/**
	 * The bytes of the payload, or of the damage.
	 */
	uint32_t length;
	/**
	 * The id of a record of #FK_ARCHIVE_ID_NUMBER; otherwise 0.
	 */
	uint32_t number;
	/**
	 * From the header of the record's file; 0 if that is damaged.
	 */
	uint32_t schema_version;
	/**
	 * Where in its file damage starts.
	 */
	uint32_t offset;
	/**
	 * The kind of a record's id.
	 */
	uint8_t id;
	/**
	 * Zero.
	 */
	uint8_t reserved[11];
} fk_archive_item_t;

/**
 * What a table is made with, and what the header of each of its files says.
 */
typedef struct fk_archive_description_t {
	/**
	 * The version of the payloads. From the top: major and minor nibble, revision, 16-bit
	 * build.
	 */
	uint32_t schema_version;
	/**
	 * Major and minor version of the product, a nibble each: 0x42 is 4.2.
	 */
	uint8_t product_version;
	/**
	 * #FK_ARCHIVE_ID_NUMBER, #FK_ARCHIVE_ID_TIMESTAMP or #FK_ARCHIVE_ID_TENTHS.
	 */
	uint8_t id;
	/**
	 * The name of the product or company: a string of up to 100 bytes of UTF-8.
	 */
	char product[101];
	/**
	 * Must be zero.
	 */
	uint8_t reserved[13];
} fk_archive_description_t;

/**
 * Some of the files of a table.
 */
typedef struct fk_archive_usage_t {
	/**
	 * The sum of their lengths. A file system rounds each up to its blocks.
	 */
	uint64_t bytes;
	/**
	 * The start of the first hour, or #FK_NO_TIME.
	 */
	int64_t from_ms;
	/**
	 * The end of the last hour, or #FK_NO_TIME.
	 */
	int64_t to_ms;
	/**
	 * How many hours.
	 */
	uint32_t files;
	/**
	 * Zero.
	 */
	uint32_t reserved[3];
} fk_archive_usage_t;

/**
 * What a check of a table found.
 */
typedef struct fk_archive_condition_t {
	/**
	 * Sound records.
	 */
	uint64_t records;
	/**
	 * Hours that have a file.
	 */
	uint32_t files;
	/**
	 * Files that end in a record that was never acknowledged.
	 */
	uint32_t torn_tails;
	/**
	 * Files whose header has another count than their records, as the newest often does.
	 */
	uint32_t stale_counts;
	/**
	 * Hours with a file left over from an interrupted update, delete or move.
	 */
	uint32_t leftovers;
	/**
	 * Stretches of bytes that fail their checksum. A repair leaves them as they are.
	 */
	uint32_t damaged;
	/**
	 * Files of another program, hour or release. A repair leaves them as they are.
	 */
	uint32_t unreadable_files;
	/**
	 * Zero.
	 */
	uint32_t reserved[4];
} fk_archive_condition_t;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Describes a result.
 *
 * @return A static text, never NULL.
 */
const char *fk_strerror(int result);

/**
 * Joins EEPROM chips end to end.
 *
 * To give a store a part of the chain, copy @p medium and set its offset and size.
 *
 * @param chain Memory that must outlive the stores on the chain.
 * @param chips Kept by pointer. They differ in size only, and each is a whole number of pages.
 * @param count 1 to #FK_MAX_CHIPS.
 * @param[out] medium The whole chain.
 * @retval FK_ERR_INVALID_GEOMETRY The chips cannot be joined.
 */
int fk_chain_init(struct fk_chain_t *chain, const struct fk_medium_t *chips, size_t count,
		  struct fk_medium_t *medium);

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

/**
 * Writes Unix seconds, with three decimals unless they are 0.
 */
int fk_format_seconds(int64_t time_ms, char *text, size_t capacity);

/**
 * Reads Unix seconds, ISO 8601, or what fk_format_time() writes in @p date_style.
 *
 * @retval FK_ERR_INVALID_ARGUMENT It is no time.
 */
int fk_parse_time(const char *text, uint8_t date_style, int64_t *time_ms);

/**
 * Sets up a log without touching the medium. Mount or format it next.
 *
 * @param log Static or zeroed memory, or a log that is to be set up anew.
 * @param medium Kept by pointer.
 * @param channels Kept by pointer.
 * @param channel_count At least the most channels in one group, also of those already stored.
 * @retval FK_ERR_INVALID_GEOMETRY The medium breaks a limit of #fk_geometry_t.
 */
int fk_log_init(struct fk_log_t *log, const struct fk_medium_t *medium,
		struct fk_channel_state_t *channels, size_t channel_count);

/**
 * Finds the oldest and newest entries. A clean mount writes nothing.
 *
 * @retval FK_ERR_BLANK, FK_ERR_FOREIGN, FK_ERR_OTHER_GEOMETRY, FK_ERR_NEWER_FORMAT What the
 * medium holds instead of this log.
 */
int fk_log_mount(struct fk_log_t *log);

/**
 * Starts an empty log, whatever the medium holds, and leaves it mounted.
 *
 * Old entries never return, but their bytes stay until they are overwritten: see fk_log_wipe().
 */
int fk_log_format(struct fk_log_t *log);

/**
 * Mounts the log, and formats the medium only if it is blank.
 */
int fk_log_mount_or_format(struct fk_log_t *log);

/**
 * Stores a group of measurements. It is durable when this returns 0.
 *
 * @param log A mounted log.
 * @param time_ms Unix milliseconds, in any order.
 * @param samples The group.
 * @param count How many samples it has.
 * @param[out] seq Its sequence number. May be NULL.
 * @retval FK_ERR_TOO_MANY_CHANNELS, FK_ERR_DUPLICATE_CHANNEL, FK_ERR_TOO_LARGE The group is
 * refused.
 * @retval FK_ERR_FULL fk_log_set_keep_from() forbids making room.
 */
int fk_log_append(struct fk_log_t *log, int64_t time_ms, const struct fk_sample_t *samples,
		  size_t count, uint64_t *seq);

/**
 * Stores opaque bytes in the same sequence as the measurements. They are durable when this
 * returns 0.
 *
 * @param log A mounted log.
 * @param time_ms Unix milliseconds, in any order.
 * @param tag Tells readers what the bytes are.
 * @param data The bytes.
 * @param length At most fk_log_status_t::max_blob.
 * @param[out] seq Its sequence number. May be NULL.
 * @retval FK_ERR_TOO_LARGE Nothing was written.
 */
int fk_log_append_blob(struct fk_log_t *log, int64_t time_ms, uint8_t tag, const void *data,
		       size_t length, uint64_t *seq);

/**
 * Makes the numbers of the newest entries firm. Call it before handing entries to a consumer.
 *
 * It writes only if a power cut left the last commit in doubt.
 */
int fk_log_settle(struct fk_log_t *log);

/**
 * Erases the next block now, so that no append has to wait for it.
 *
 * @retval FK_ERR_FULL fk_log_set_keep_from() forbids it.
 */
int fk_log_prepare(struct fk_log_t *log);

/**
 * Erases every block that is not in use. After a format, this removes the old data physically.
 */
int fk_log_wipe(struct fk_log_t *log);

/**
 * Chooses whether each write is read back.
 */
int fk_log_set_verify(struct fk_log_t *log, bool verify);

/**
 * Makes writes fail with #FK_ERR_FULL rather than overwrite entries from @p seq on.
 *
 * The setting is kept in RAM. #FK_KEEP_NONE, the default, lifts it.
 */
int fk_log_set_keep_from(struct fk_log_t *log, uint64_t seq);

/**
 * Frees the oldest blocks that hold only entries below both limits.
 *
 * @param log A mounted log.
 * @param before_seq Entries from this number on stay.
 * @param before_ms Entries from this time on stay.
 * @param[out] blocks How many blocks were freed. May be NULL.
 */
int fk_log_release(struct fk_log_t *log, uint64_t before_seq, int64_t before_ms, uint32_t *blocks);

/**
 * Sets up an empty batch.
 *
 * @param batch Its memory.
 * @param groups Kept by pointer.
 * @param group_count The most groups in the batch.
 * @param samples Kept by pointer.
 * @param sample_count The most samples in all its groups together.
 */
int fk_batch_init(struct fk_batch_t *batch, struct fk_staged_group_t *groups, size_t group_count,
		  struct fk_sample_t *samples, size_t sample_count);

/**
 * Copies a group into the batch. It is not durable before fk_log_commit().
 *
 * @retval FK_ERR_BUFFER_TOO_SMALL The batch is full, and unchanged.
 */
int fk_batch_push(struct fk_batch_t *batch, int64_t time_ms, const struct fk_sample_t *samples,
		  size_t count);

/**
 * Tells how many groups the batch holds.
 */
int fk_batch_count(struct fk_batch_t *batch, size_t *groups);

/**
 * Drops the groups of the batch.
 */
int fk_batch_clear(struct fk_batch_t *batch);

/**
 * Stores the groups of a batch, all or nothing. They are durable when this returns 0.
 *
 * @param log A mounted log.
 * @param batch Emptied on success, and unchanged otherwise.
 * @param[out] first_seq The number of the first group; the others follow it. May be NULL.
 * @retval FK_ERR_TOO_LARGE The groups do not fit one block.
 */
int fk_log_commit(struct fk_log_t *log, struct fk_batch_t *batch, uint64_t *first_seq);

/**
 * Tells how full and how worn a mounted log is.
 */
int fk_log_status(struct fk_log_t *log, struct fk_log_status_t *status);

/**
 * Describes one block from its header and slots, for a map of the medium.
 *
 * @param log A mounted log.
 * @param index Below fk_log_status_t::blocks.
 * @param[out] block What was found.
 */
int fk_log_block(struct fk_log_t *log, uint32_t index, struct fk_log_block_t *block);

/**
 * Lists the blocks in quarantine. The list is kept in RAM: see fk_log_quarantine().
 *
 * @param log The log.
 * @param[out] blocks Their indices.
 * @param capacity Room in @p blocks; #FK_MAX_BAD_BLOCKS is always enough.
 * @param[out] count How many there are.
 */
int fk_log_bad_blocks(struct fk_log_t *log, uint16_t *blocks, size_t capacity, size_t *count);

/**
 * Keeps writes away from a block. Call it before the first write to restore a saved list.
 */
int fk_log_quarantine(struct fk_log_t *log, uint16_t index);

/**
 * Sets up a reader. It stays valid across appends, and needs no closing.
 *
 * @param reader Its memory.
 * @param log Kept by pointer. A call on the reader counts as one on the log.
 * @param selection Copied. NULL selects everything, oldest first.
 * @param channels Kept by pointer, and not those of the log.
 * @param channel_count At least as many as the log was written with.
 */
int fk_reader_init(struct fk_reader_t *reader, struct fk_log_t *log,
		   const struct fk_selection_t *selection, struct fk_channel_state_t *channels,
		   size_t channel_count);

/**
 * Moves to the next entry or gap.
 *
 * @retval FK_ERR_END Nothing more for now. A reader that goes oldest first sees later appends.
 * @retval FK_ERR_TOO_MANY_CHANNELS The reader has fewer channel states than the writer used.
 */
int fk_reader_next(struct fk_reader_t *reader, struct fk_entry_t *entry);

/**
 * Copies the samples of the group that fk_reader_next() last gave.
 *
 * @param reader The reader.
 * @param[out] samples All of the group, or only the selected channel.
 * @param capacity Room in @p samples: at least fk_entry_t::length.
 * @param[out] count How many were copied. May be NULL.
 */
int fk_reader_samples(struct fk_reader_t *reader, struct fk_sample_t *samples, size_t capacity,
		      size_t *count);

/**
 * Copies a part of the blob that fk_reader_next() last gave.
 *
 * @param reader The reader.
 * @param offset Where in the blob to start.
 * @param[out] data As much from there as fits.
 * @param capacity Room in @p data.
 * @param[out] length How many bytes were copied. May be NULL.
 */
int fk_reader_blob(struct fk_reader_t *reader, uint32_t offset, void *data, size_t capacity,
		   size_t *length);

/**
 * Compresses as many entries and gaps as fit into a packet that decodes alone.
 *
 * It calls fk_log_settle() first.
 *
 * @param log A mounted log.
 * @param first_seq Where to start: 0 for the oldest entry, or fk_packet_t::next_seq.
 * @param offset 0, or fk_packet_t::next_offset.
 * @param end_seq One past the last entry wanted, or UINT64_MAX.
 * @param scratch Used only during the call.
 * @param scratch_count Twice as many as the log has channel states.
 * @param[out] data The packet.
 * @param capacity The most bytes that it may have.
 * @param[out] packet Its length, and how far it got.
 * @retval FK_ERR_BUFFER_TOO_SMALL Nothing fits: see #FK_PACKET_MIN_SIZE.
 */
int fk_packet_pack(struct fk_log_t *log, uint64_t first_seq, uint32_t offset, uint64_t end_seq,
		   struct fk_channel_state_t *scratch, size_t scratch_count, void *data,
		   size_t capacity, struct fk_packet_t *packet);

/**
 * Sets up a reader of one packet.
 *
 * @param reader Its memory.
 * @param data The packet, kept by pointer.
 * @param length Its bytes.
 * @param channels Kept by pointer.
 * @param channel_count At least as many as the sender's log has; 256 always do.
 * @retval FK_ERR_FOREIGN, FK_ERR_NEWER_FORMAT, FK_ERR_DAMAGED The packet cannot be read.
 */
int fk_packet_reader_init(struct fk_packet_reader_t *reader, const void *data, size_t length,
			  struct fk_channel_state_t *channels, size_t channel_count);

/**
 * Moves to the next item of the packet.
 *
 * @retval FK_ERR_END There is no more.
 */
int fk_packet_reader_next(struct fk_packet_reader_t *reader, struct fk_packet_item_t *item);

/**
 * As fk_reader_samples(), for the group that fk_packet_reader_next() last gave.
 */
int fk_packet_reader_samples(struct fk_packet_reader_t *reader, struct fk_sample_t *samples,
			     size_t capacity, size_t *count);

/**
 * Sets up a record store without touching the medium. Mount or format it next.
 *
 * @param records Static or zeroed memory, or a store that is to be set up anew.
 * @param medium Kept by pointer.
 * @param index Kept by pointer. May be NULL.
 * @param index_count Best one for each key. Fewer, or 0, give the same results more slowly.
 * @retval FK_ERR_INVALID_GEOMETRY The medium breaks a limit of #fk_geometry_t.
 */
int fk_records_init(struct fk_records_t *records, const struct fk_medium_t *medium,
		    struct fk_index_entry_t *index, size_t index_count);

/**
 * Finds the records and fills the index. A clean mount writes nothing.
 *
 * @retval FK_ERR_BLANK, FK_ERR_FOREIGN, FK_ERR_OTHER_GEOMETRY, FK_ERR_NEWER_FORMAT What the
 * medium holds instead of this store.
 */
int fk_records_mount(struct fk_records_t *records);

/**
 * Starts an empty store, whatever the medium holds, and leaves it mounted.
 */
int fk_records_format(struct fk_records_t *records);

/**
 * Mounts the store, and formats the medium only if it is blank.
 */
int fk_records_mount_or_format(struct fk_records_t *records);

/**
 * Does one bounded step of compaction ahead of need.
 *
 * @param records A mounted store.
 * @param[out] worked False once nothing is left to do. May be NULL.
 */
int fk_records_compact_step(struct fk_records_t *records, bool *worked);

/**
 * Pauses or resumes compaction. Meanwhile a write that needs one fails with #FK_ERR_PAUSED.
 */
int fk_records_set_paused(struct fk_records_t *records, bool paused);

/**
 * Deletes every record that is not protected, all or nothing.
 *
 * With @p lock, later writes fail with #FK_ERR_LOCKED until the next fk_records_init().
 */
int fk_records_reset(struct fk_records_t *records, bool lock);

/**
 * Tells how full and how worn a mounted store is.
 */
int fk_records_status(struct fk_records_t *records, struct fk_records_status_t *status);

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
int fk_records_get(struct fk_records_t *records, uint32_t key, void *value, size_t capacity,
		   struct fk_record_t *record);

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
int fk_records_read(struct fk_records_t *records, uint32_t key, uint32_t offset, void *value,
		    size_t capacity, struct fk_record_t *record);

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
int fk_records_next(struct fk_records_t *records, uint32_t mask, uint32_t pattern, uint64_t *token,
		    struct fk_record_t *record);

/**
 * As fk_records_next(), in the order of the keys, which costs far fewer reads.
 *
 * The token is the lowest key still to come.
 */
int fk_records_next_by_key(struct fk_records_t *records, uint32_t mask, uint32_t pattern,
			   uint64_t *token, struct fk_record_t *record);

/**
 * Counts the records for which `(key & mask) == (pattern & mask)`.
 */
int fk_records_count(struct fk_records_t *records, uint32_t mask, uint32_t pattern,
		     uint32_t *count);

/**
 * Creates or replaces a record. It is durable when this returns 0.
 *
 * An identical value writes nothing, and a protected record stays protected.
 *
 * @retval FK_ERR_TOO_LARGE, FK_ERR_FULL The value does not fit, and the old one is intact.
 */
int fk_records_put(struct fk_records_t *records, uint32_t key, const void *value, size_t length);

/**
 * As fk_records_put(), and the record survives fk_records_reset().
 */
int fk_records_put_protected(struct fk_records_t *records, uint32_t key, const void *value,
			     size_t length);

/**
 * As fk_records_put(), but fails with #FK_ERR_ALREADY_EXISTS if the key has a value.
 */
int fk_records_create(struct fk_records_t *records, uint32_t key, const void *value, size_t length);

/**
 * As fk_records_put(), but fails with #FK_ERR_NOT_FOUND if the key has no value.
 */
int fk_records_replace(struct fk_records_t *records, uint32_t key, const void *value,
		       size_t length);

/**
 * Deletes a record, also from a full store.
 *
 * @retval FK_ERR_NOT_FOUND The key has no value.
 */
int fk_records_delete(struct fk_records_t *records, uint32_t key);

/**
 * Makes several changes, all or nothing.
 *
 * @retval FK_ERR_TOO_LARGE Together they do not fit one block.
 */
int fk_records_transact(struct fk_records_t *records, const struct fk_change_t *changes,
			size_t count);

/**
 * Creates or replaces a value by name, all or nothing. It is durable when this returns 0.
 *
 * Settings take the keys from 0x80000000 to 0xBFFFFFFF, two each.
 *
 * @retval FK_ERR_INVALID_ARGUMENT The name is empty.
 * @retval FK_ERR_TOO_LARGE, FK_ERR_FULL It does not fit, and the old value is intact.
 */
int fk_settings_save(struct fk_records_t *records, const char *name, const void *value,
		     size_t length);

/**
 * Finds the key of a setting's value, for fk_records_get() or fk_records_read().
 *
 * Those give #FK_ERR_NOT_FOUND too if a delete was cut short.
 *
 * @retval FK_ERR_NOT_FOUND There is no such setting.
 * @retval FK_ERR_DAMAGED A name that may be this one cannot be read.
 */
int fk_settings_find(struct fk_records_t *records, const char *name, uint32_t *key);

/**
 * Deletes a setting, also from a full store. That it does not exist is no error.
 */
int fk_settings_delete(struct fk_records_t *records, const char *name);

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
int fk_settings_next(struct fk_records_t *records, uint32_t *key, char *name, size_t capacity);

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
int fk_log_migrate(struct fk_log_t *log, struct fk_records_t *records,
		   const struct fk_migration_t *migration, struct fk_channel_state_t *channels,
		   size_t channel_count, void *buffer, size_t capacity,
		   struct fk_migration_report_t *report);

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
int fk_records_migrate(struct fk_records_t *records, const struct fk_migration_t *migration,
		       void *buffer, size_t capacity, struct fk_migration_report_t *report);

/**
 * Tells how far migration @p id had come when it last saved its state.
 *
 * @retval FK_ERR_NOT_FOUND It never began.
 */
int fk_records_migration_report(struct fk_records_t *records, uint8_t id,
				struct fk_migration_report_t *report);

/**
 * Fills in the defaults: guard the clock, overwrite when full, count boots.
 */
int fk_logger_config_init(struct fk_logger_config_t *config);

/**
 * Sets up a logger without touching a medium. Mount both stores, then call fk_logger_start().
 *
 * @param logger Static or zeroed memory, or a logger that is to be set up anew.
 * @param log Kept by pointer. A call on the logger counts as one on both stores.
 * @param records Kept by pointer. It serves one logger, and may hold other records too.
 * @param config Copied. NULL gives the defaults.
 * @param scratch Kept by pointer, and not the states of the log.
 * @param scratch_count As many as the log has channel states.
 */
int fk_logger_init(struct fk_logger_t *logger, struct fk_log_t *log, struct fk_records_t *records,
		   const struct fk_logger_config_t *config, struct fk_channel_state_t *scratch,
		   size_t scratch_count);

/**
 * Restores the quarantine, finishes a factory reset that was cut, and counts the boot.
 *
 * Call it before anything else uses either store, and again after formatting or setting up one.
 *
 * @retval FK_ERR_INVALID_ARGUMENT The configuration asks for a part that was not built in.
 */
int fk_logger_start(struct fk_logger_t *logger);

/**
 * As fk_log_prepare(), and a block that fails is quarantined for good.
 */
int fk_logger_prepare(struct fk_logger_t *logger);

/**
 * Frees the oldest blocks whose entries are all delivered and past the retention.
 *
 * Delivered means acknowledged on every open cursor or, with none open, marked as pushed.
 *
 * @param logger A logger.
 * @param now_ms The present time.
 * @param[out] blocks How many were freed. May be NULL.
 */
int fk_logger_gc(struct fk_logger_t *logger, int64_t now_ms, uint32_t *blocks);

/**
 * Erases the log and every unprotected record. Identity, health and the quarantine stay.
 *
 * It takes as long as erasing the chip. If it is cut, the next fk_logger_start() finishes it.
 *
 * @retval FK_ERR_WRONG_CODE Nothing was changed.
 */
int fk_logger_factory_reset(struct fk_logger_t *logger, const char *reset_code);

/**
 * As fk_log_append(), under the logger's rules.
 *
 * @retval FK_ERR_CLOCK_BACKWARDS, FK_ERR_CLOCK_JUMP See fk_logger_accept_time().
 * @retval FK_ERR_DAILY_CAP The entry's day has taken its bytes.
 * @retval FK_ERR_FULL Entries that are not delivered fill the log.
 */
int fk_logger_append(struct fk_logger_t *logger, int64_t time_ms, const struct fk_sample_t *samples,
		     size_t count, uint64_t *seq);

/**
 * As fk_log_append_blob(), with the checks of fk_logger_append().
 */
int fk_logger_append_blob(struct fk_logger_t *logger, int64_t time_ms, uint8_t tag,
			  const void *data, size_t length, uint64_t *seq);

/**
 * As fk_log_commit(). Each group is judged against the one before; one refusal refuses all.
 */
int fk_logger_commit(struct fk_logger_t *logger, struct fk_batch_t *batch, uint64_t *first_seq);

/**
 * Gives the time that the next entry is judged against, or #FK_NO_TIME if there is none yet.
 */
int fk_logger_last_good_time(struct fk_logger_t *logger, int64_t *time_ms);

/**
 * Declares the clock right: @p time_ms becomes the last good time, earlier or later than before.
 */
int fk_logger_accept_time(struct fk_logger_t *logger, int64_t time_ms);

/**
 * Tells where a cursor stands. The first call opens it, at the oldest entry.
 *
 * From then on, what it has not passed does not count as delivered.
 *
 * @param logger A logger.
 * @param id Below #FK_MAX_CURSORS.
 * @param[out] cursor May be NULL.
 */
int fk_logger_open_cursor(struct fk_logger_t *logger, uint8_t id, struct fk_cursor_t *cursor);

/**
 * Tells where a cursor stands, and writes nothing.
 *
 * @retval FK_ERR_NOT_FOUND It is not open.
 */
int fk_logger_find_cursor(struct fk_logger_t *logger, uint8_t id, struct fk_cursor_t *cursor);

/**
 * Moves a cursor past every entry up to and including @p seq, for good. It never moves back.
 *
 * @retval FK_ERR_INVALID_ARGUMENT The log has not reached that number.
 */
int fk_logger_acknowledge(struct fk_logger_t *logger, uint8_t id, uint64_t seq);

/**
 * As fk_logger_acknowledge(), up to a position from fk_upload_position().
 *
 * The count of lost entries stays exact even if that place has been overwritten since.
 */
int fk_logger_advance(struct fk_logger_t *logger, uint8_t id, const struct fk_position_t *position);

/**
 * Puts a cursor before @p seq, forward or back. 0 is the oldest entry and UINT64_MAX the end.
 */
int fk_logger_seek_cursor(struct fk_logger_t *logger, uint8_t id, uint64_t seq);

/**
 * Forgets a cursor, so that it holds nothing back any more.
 */
int fk_logger_close_cursor(struct fk_logger_t *logger, uint8_t id);

/**
 * As fk_reader_init(), oldest first from fk_cursor_t::position.
 */
int fk_upload_init(struct fk_upload_t *upload, struct fk_log_t *log,
		   const struct fk_position_t *from, struct fk_channel_state_t *channels,
		   size_t channel_count);

/**
 * As fk_reader_next(), after fk_log_settle(). No gap has #FK_UNKNOWN_COUNT.
 */
int fk_upload_next(struct fk_upload_t *upload, struct fk_entry_t *entry);

/**
 * As fk_reader_samples().
 */
int fk_upload_samples(struct fk_upload_t *upload, struct fk_sample_t *samples, size_t capacity,
		      size_t *count);

/**
 * As fk_reader_blob().
 */
int fk_upload_blob(struct fk_upload_t *upload, uint32_t offset, void *data, size_t capacity,
		   size_t *length);

/**
 * Gives the place after the last entry or gap, for fk_logger_advance() once they have arrived.
 */
int fk_upload_position(struct fk_upload_t *upload, struct fk_position_t *position);

/**
 * Remembers an uplink, in place of the one fk_logger_config_t::uplinks frame counts before it.
 *
 * Call it before sending, so that no reboot comes between the two.
 *
 * @retval FK_ERR_INVALID_ARGUMENT The range is empty or beyond the log, or `uplinks` is 0.
 */
int fk_logger_note_uplink(struct fk_logger_t *logger, const struct fk_uplink_t *uplink);

/**
 * Tells which entries the uplink with @p frame_count carried.
 *
 * @retval FK_ERR_NOT_FOUND It is not remembered.
 */
int fk_logger_find_uplink(struct fk_logger_t *logger, uint32_t frame_count,
			  struct fk_uplink_t *uplink);

/**
 * The UTC day of a time, counted from 1970-01-01.
 */
int32_t fk_day_of(int64_t time_ms);

/**
 * Describes the first day from @p from_day on that has entries, by reading them.
 *
 * Start a listing at INT32_MIN.
 *
 * @retval FK_ERR_END There is none.
 */
int fk_logger_next_day(struct fk_logger_t *logger, int32_t from_day, struct fk_day_t *day);

/**
 * Marks the entries that these days hold now as pushed, for good.
 *
 * @param logger A logger.
 * @param first_day The first of them, or INT32_MIN for all up to @p last_day.
 * @param last_day The last of them.
 * @retval FK_ERR_FULL It would make more than 16 marked runs with unpushed entries between them.
 */
int fk_logger_mark_pushed(struct fk_logger_t *logger, int32_t first_day, int32_t last_day);

/**
 * Reads the identity from a mounted record store. It is empty until one is saved.
 */
int fk_identity_load(struct fk_records_t *records, struct fk_identity_t *identity);

/**
 * Stores the identity. Saving the same one again writes nothing.
 *
 * @retval FK_ERR_INVALID_ARGUMENT A name has no terminator, or the date style is unknown.
 */
int fk_identity_save(struct fk_records_t *records, const struct fk_identity_t *identity);

/**
 * Tells the boots, erases and bad blocks of the device's life.
 */
int fk_logger_health(struct fk_logger_t *logger, struct fk_health_t *health);

/**
 * Tells space, backlog, wear and days left. It reads a few blocks and writes nothing.
 */
int fk_logger_statistics(struct fk_logger_t *logger, struct fk_statistics_t *statistics);

/**
 * Makes a query for everything, oldest first.
 */
int fk_query_init(struct fk_query_t *query);

/**
 * As fk_reader_init(), for a query. It reads the mounted log to find a page or the latest matches.
 *
 * @retval FK_ERR_INVALID_ARGUMENT The query is malformed, or its page token belongs to another.
 */
int fk_search_init(struct fk_search_t *search, struct fk_log_t *log, const struct fk_query_t *query,
		   struct fk_channel_state_t *channels, size_t channel_count);

/**
 * As fk_reader_next(). Gaps that may have held matches are given too, and do not count.
 */
int fk_search_next(struct fk_search_t *search, struct fk_entry_t *entry);

/**
 * As fk_reader_samples().
 */
int fk_search_samples(struct fk_search_t *search, struct fk_sample_t *samples, size_t capacity,
		      size_t *count);

/**
 * As fk_reader_blob().
 */
int fk_search_blob(struct fk_search_t *search, uint32_t offset, void *data, size_t capacity,
		   size_t *length);

/**
 * Gives a number from the entry that fk_search_next() last gave.
 *
 * @retval FK_ERR_NOT_FOUND It has no such number.
 */
int fk_search_value(struct fk_search_t *search, const struct fk_subject_t *subject, float *value);

/**
 * Writes a token for fk_query_t::page. It stays good across appends and reboots.
 *
 * @param search The search.
 * @param after The page after the last entry given so far, or else the one before the first.
 * @param[out] token A terminated string. Its page may be empty.
 * @param capacity At least #FK_PAGE_TOKEN_SIZE.
 * @retval FK_ERR_NOT_FOUND No entry has been given.
 */
int fk_search_page(struct fk_search_t *search, bool after, char *token, size_t capacity);

/**
 * Sums up one number over the results of a query, in a single pass.
 *
 * @param log A mounted log.
 * @param query Its channel is replaced by the subject's. NULL asks for everything.
 * @param subject The number.
 * @param interval_ms Summary `i` covers this long from `from_ms + i * interval_ms`. UINT64_MAX
 * gives one summary of everything, and needs no `from_ms`.
 * @param scratch Used only during the call.
 * @param scratch_count As many as the log has channel states.
 * @param[out] summaries One for each interval. Unspecified after a failure.
 * @param count How many intervals.
 */
int fk_log_summarize(struct fk_log_t *log, const struct fk_query_t *query,
		     const struct fk_subject_t *subject, uint64_t interval_ms,
		     struct fk_channel_state_t *scratch, size_t scratch_count,
		     struct fk_summary_t *summaries, size_t count);

/**
 * Sets up an empty queue, before anything else uses it.
 *
 * @param queue Its memory.
 * @param slots Kept by pointer.
 * @param slot_count The most requests that can wait or be reserved; at least 1.
 * @param values Kept by pointer.
 * @param size Each slot takes an equal share of these bytes, which limits the length of a value.
 */
int fk_queue_init(struct fk_queue_t *queue, struct fk_queue_slot_t *slots, size_t slot_count,
		  void *values, size_t size);

/**
 * Queues a request with a copy of its value. It never blocks.
 *
 * If this returns 0 the listener is called exactly once, and otherwise never.
 *
 * @retval FK_ERR_QUEUE_FULL See fk_queue_on_room().
 * @retval FK_ERR_TOO_LARGE The value is longer than a slot's share.
 */
int fk_queue_submit(struct fk_queue_t *queue, const struct fk_request_t *request, const void *value,
		    size_t length);

/**
 * As fk_queue_submit(), for #FK_REQUEST_APPEND with a copy of a group.
 */
int fk_queue_submit_samples(struct fk_queue_t *queue, const struct fk_request_t *request,
			    const struct fk_sample_t *samples, size_t count);

/**
 * Takes a slot, for a value that is filled in place. It holds up no other request.
 *
 * @param queue The queue.
 * @param length The length of the value.
 * @param[out] reservation End it with fk_queue_commit() or fk_queue_release().
 * @param[out] value Where to put the value. It holds whatever the slot held before.
 */
int fk_queue_reserve(struct fk_queue_t *queue, size_t length, struct fk_reservation_t *reservation,
		     void **value);

/**
 * Queues a reserved value behind every request so far. On an error it stays reserved.
 */
int fk_queue_commit(struct fk_reservation_t *reservation, const struct fk_request_t *request);

/**
 * Gives a reserved slot back unused.
 */
int fk_queue_release(struct fk_reservation_t *reservation);

/**
 * Sets who is told, once, when a slot comes free after an #FK_ERR_QUEUE_FULL. NULL is nobody.
 *
 * The listener is copied. It is called by the worker, or by fk_queue_release().
 */
int fk_queue_on_room(struct fk_queue_t *queue, const struct fk_listener_t *listener);

/**
 * Passes the oldest request to @p worker, then the worker's result to the request's listener.
 *
 * The worker finds and locks the store, and calls the `fk_job_write_*` function that suits it.
 *
 * @retval FK_ERR_END No request waits, or another call is still at work on one.
 */
int fk_queue_run_next(struct fk_queue_t *queue, int (*worker)(struct fk_job_t *job, void *context),
		      void *context);

/**
 * Carries out a put or a delete.
 */
int fk_job_write_records(struct fk_job_t *job, struct fk_records_t *records);

/**
 * Carries out an append. However often it is tried, it is stored at most once.
 *
 * @param job The job.
 * @param log A mounted log.
 * @param scratch Used only during the call.
 * @param scratch_count The most samples in a group.
 */
int fk_job_write_log(struct fk_job_t *job, struct fk_log_t *log, struct fk_sample_t *scratch,
		     size_t scratch_count);

/**
 * As fk_job_write_log(), under a logger's rules.
 */
int fk_job_write_logger(struct fk_job_t *job, struct fk_logger_t *logger,
			struct fk_sample_t *scratch, size_t scratch_count);

/**
 * Gives a ticket that stands for every request queued so far.
 *
 * To flush, run the queue or wait for its worker until fk_queue_is_done().
 */
int fk_queue_ticket(struct fk_queue_t *queue, uint32_t *ticket);

/**
 * Tells whether every request before @p ticket is carried out and its listener has returned.
 */
int fk_queue_is_done(struct fk_queue_t *queue, uint32_t ticket, bool *done);

/**
 * Defined by an application that uses the queue: shuts out interrupts and other threads.
 *
 * Calls may nest. The section is short and never spans a driver call.
 *
 * @return A key for fk_critical_exit().
 */
extern uint32_t fk_critical_enter(void);

/**
 * Defined by an application that uses the queue: undoes the fk_critical_enter() that
 * returned @p key.
 */
extern void fk_critical_exit(uint32_t key);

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
int fk_archive_drain(struct fk_archive_t *archive, struct fk_logger_t *logger, uint8_t cursor,
		     uint32_t limit, struct fk_archive_drained_t *drained);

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
int fk_archive_select(struct fk_archive_reader_t *reader, const struct fk_archive_path_t *path,
		      int64_t from_ms, int64_t to_ms);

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
int fk_archive_next(struct fk_archive_reader_t *reader, void *payload, size_t capacity,
		    struct fk_archive_item_t *item);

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
int fk_archive_read_payload(struct fk_archive_reader_t *reader, uint32_t offset, void *data,
			    size_t capacity, size_t *length);

/**
 * Sets up the writer of a table without touching the file system.
 *
 * @param archive Static or zeroed memory, or a writer that is to be set up anew.
 * @param path Copied, but for what it says is kept by pointer.
 * @retval FK_ERR_BAD_NAME The device or table name is refused.
 */
int fk_archive_init(struct fk_archive_t *archive, const struct fk_archive_path_t *path);

/**
 * Makes the table, and the database if need be. It may be called at every boot.
 *
 * An existing table keeps its records, and takes the product and versions for its future files.
 *
 * @retval FK_ERR_OTHER_ID The kind of id cannot change.
 */
int fk_archive_create(struct fk_archive_t *archive,
		      const struct fk_archive_description_t *description);

/**
 * Tells what the table was last created with.
 */
int fk_archive_describe(struct fk_archive_t *archive, struct fk_archive_description_t *description);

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
int fk_archive_insert(struct fk_archive_t *archive, int64_t time_ms, uint32_t number,
		      const void *payload, size_t length);

/**
 * Replaces the payload of a record, all or nothing. It needs room for a copy of the hour.
 *
 * @p nth chooses among the records with this time and number, from 0 in the order inserted.
 *
 * @retval FK_ERR_NOT_FOUND There is no such record.
 */
int fk_archive_update(struct fk_archive_t *archive, int64_t time_ms, uint32_t number, uint32_t nth,
		      const void *payload, size_t length);

/**
 * Deletes a record, in the same way as fk_archive_update().
 */
int fk_archive_delete(struct fk_archive_t *archive, int64_t time_ms, uint32_t number, uint32_t nth);

/**
 * Brings the count in the header of the file last appended to up to date.
 *
 * It happens by itself when another hour is started. No record depends on it.
 */
int fk_archive_finish_hour(struct fk_archive_t *archive);

/**
 * Tells what the table takes. It lists directories, and opens no file.
 */
int fk_archive_usage(struct fk_archive_t *archive, struct fk_archive_usage_t *usage);

/**
 * Removes whole hours, oldest first. It works on a full disk.
 *
 * @param archive The writer.
 * @param before_ms Hours that are over at this time go. INT64_MIN sets no limit.
 * @param max_bytes The oldest hours go while the files add up to more, but never the newest.
 * UINT64_MAX sets no limit.
 * @param[out] removed What they took. May be NULL.
 */
int fk_archive_prune(struct fk_archive_t *archive, int64_t before_ms, uint64_t max_bytes,
		     struct fk_archive_usage_t *removed);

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
int fk_archive_move_days(struct fk_archive_t *archive, int64_t before_ms,
			 const struct fk_files_t *files, const char *database,
			 struct fk_archive_usage_t *moved);

/**
 * Reads every file of the table.
 *
 * @param archive The writer.
 * @param repair Also put right the torn tails, stale counts and leftovers that are reported.
 * Reading and writing do not depend on that.
 * @param[out] condition What was found. May be NULL.
 */
int fk_archive_check(struct fk_archive_t *archive, bool repair,
		     struct fk_archive_condition_t *condition);

#ifdef __cplusplus
} // extern "C"
#endif // __cplusplus

#endif /* FLASHKEEP_FLASHKEEP_H_ */
