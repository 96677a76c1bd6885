/* SPDX-License-Identifier: Apache-2.0 */
/* Generated from ffi/src by scripts/header. Do not edit. */

/**
 * @file
 * @brief Store and forward: guarded appends, upload cursors, days and health.
 */

#ifndef FLASHKEEP_FORWARD_H_
#define FLASHKEEP_FORWARD_H_

#include <flashkeep/error.h>
#include <flashkeep/log.h>
#include <flashkeep/reader.h>
#include <flashkeep/records.h>

/** An entry dated before the last good time, or too far after it, is refused. */
#define FK_CLOCK_REFUSE     0
/** Such an entry is stored, and flagged. */
#define FK_CLOCK_FLAG       1
/** Every time is good. */
#define FK_CLOCK_OFF        2
/** A blob of no stated form. Tags from 128 up are the application's. */
#define FK_TAG_BYTES        0
/** JSON text. Conditions and summaries can look at the top-level fields of an object. */
#define FK_TAG_JSON         1
/** MessagePack. */
#define FK_TAG_MESSAGE_PACK 2
/** CBOR. */
#define FK_TAG_CBOR         3
/** UTF-8 text. */
#define FK_TAG_TEXT         4
/** Cursors are numbered from 0 up to this, exclusive. */
#define FK_MAX_CURSORS      8
/** Milliseconds in a day. Day `d` starts at `(int64_t)d * FK_DAY_MS`. */
#define FK_DAY_MS           86400000
/** 2025-12-31 */
#define FK_DATE_ISO         0
/** 31/12/2025 */
#define FK_DATE_DAY_FIRST   1
/** 12/31/2025 */
#define FK_DATE_MONTH_FIRST 2
/** Stands for a day where there is none. */
#define FK_NO_DAY           (-2147483647 - 1)

/** How a logger behaves. Start from fk_logger_config_init(). */
typedef struct fk_logger_config_t {
	/** What fk_logger_factory_reset() must be given; kept by pointer. NULL allows no reset. */
	const char *reset_code;
	/** The largest trusted step forward, in seconds; 0 for any. The default is 31 days. */
	uint32_t max_step_s;
	/** The most bytes of the medium that one UTC day may take; 0 for no cap. */
	uint32_t daily_cap;
	/** How old delivered entries must be for fk_logger_gc() to free them. The default is 7. */
	uint16_t retention_days;
	/** #FK_CLOCK_REFUSE, #FK_CLOCK_FLAG or #FK_CLOCK_OFF. */
	uint8_t clock_policy;
	/** How many frame counts are remembered, at one record each. The default is 16. */
	uint8_t uplinks;
	/** Fail with #FK_ERR_FULL rather than overwrite what is not delivered. */
	bool refuse_when_full;
	/** Spares the record write of each boot. */
	bool no_boot_count;
	/** Must be zero. */
	uint8_t reserved[18];
} fk_logger_config_t;

/** The memory of a logger, which guards the appends to a log and tracks their delivery. */
typedef struct fk_logger_t {
	uint64_t opaque[24];
	size_t opaque_words[8];
} fk_logger_t;

/** A place between two entries. Take it from a cursor or an upload. */
typedef struct fk_position_t {
	/** The first sequence number after the place. */
	uint64_t seq;
	/** How many entries the log had stored before it, wrapping. */
	uint32_t ordinal;
	/** Zero. */
	uint8_t reserved[4];
} fk_position_t;

/** Where a consumer stands. */
typedef struct fk_cursor_t {
	/** Everything before it is acknowledged. */
	fk_position_t position;
	/** Entries after it that the log still holds. */
	uint32_t pending;
	/** Entries after it that were overwritten. */
	uint32_t lost;
	/** Zero. */
	uint32_t reserved[2];
} fk_cursor_t;

/** The memory of an upload: a reader whose numbers are firm and whose gaps are all counted. */
typedef struct fk_upload_t {
	fk_reader_t opaque_reader;
	uint64_t opaque[4];
} fk_upload_t;

/** The entries of one uplink. To send them again, give this range to fk_packet_pack(). */
typedef struct fk_uplink_t {
	/** The first of them. */
	uint64_t first_seq;
	/** One past the last, whole or in part. For a packet: `next_seq + (next_offset != 0)`. */
	uint64_t end_seq;
	/** Where in the first entry its packet started; mostly 0. */
	uint32_t offset;
	/** The radio's frame count. */
	uint32_t frame_count;
	/** Must be zero. */
	uint8_t reserved[8];
} fk_uplink_t;

/** The entries dated on one UTC day. */
typedef struct fk_day_t {
	/** The lowest sequence number. */
	uint64_t first_seq;
	/** The highest. After a clock correction, other days' entries may lie between the two. */
	uint64_t last_seq;
	/** Counted from 1970-01-01. */
	int32_t day;
	/** How many the log still holds. */
	uint32_t entries;
	/** How many of those are marked as pushed, or acknowledged on every cursor. */
	uint32_t pushed;
	/** Zero. */
	uint32_t reserved[3];
} fk_day_t;

/** Names that survive a factory reset. Each is a terminated string. */
typedef struct fk_identity_t {
	/** The product. */
	char model[25];
	/** Its memory chip. */
	char flash_model[17];
	/** This unit. */
	char device_id[33];
	/** #FK_DATE_ISO, #FK_DATE_DAY_FIRST or #FK_DATE_MONTH_FIRST. */
	uint8_t date_style;
	/** Must be zero. */
	uint8_t reserved[20];
} fk_identity_t;

/** Figures over the life of a device. They survive a factory reset. */
typedef struct fk_health_t {
	/** Block erases of the log. On EEPROM, how often a block was begun anew. */
	uint64_t erases;
	/** How often a logger was started. */
	uint32_t boots;
	/** The earliest day with a trusted time, or #FK_NO_DAY. */
	int32_t first_day;
	/** Blocks of the log in quarantine. */
	uint32_t bad_blocks;
	/** Zero. */
	uint32_t reserved[5];
} fk_health_t;

/** How a log is doing. Bytes of backlog and rate assume entries of the log's mean size. */
typedef struct fk_statistics_t {
	/** What the log can hold, without its bad blocks. */
	uint32_t capacity_bytes;
	/** What it holds. */
	uint32_t used_bytes;
	/** Entries held. */
	uint32_t entries;
	/** Those from the oldest on that is not delivered. */
	uint32_t backlog_entries;
	/** Their bytes. */
	uint32_t backlog_bytes;
	/** Over the last seven days of entries; 0 until two of them differ in time. */
	uint32_t bytes_per_day;
	/** Wear. The log takes its blocks in turn, so they all have about this many. */
	uint32_t erases_per_block;
	/** Until the backlog fills the log, or #FK_UNKNOWN_COUNT without a rate. */
	uint32_t days_left;
	/** Zero. */
	uint32_t reserved[4];
} fk_statistics_t;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/** Fills in the defaults: guard the clock, overwrite when full, count boots. */
int fk_logger_config_init(fk_logger_config_t *config);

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
int fk_logger_init(fk_logger_t *logger, fk_log_t *log, fk_records_t *records,
		   const fk_logger_config_t *config, fk_channel_state_t *scratch,
		   size_t scratch_count);

/**
 * Restores the quarantine, finishes a factory reset that was cut, and counts the boot.
 *
 * Call it before anything else uses either store, and again after formatting or setting up one.
 *
 * @retval FK_ERR_INVALID_ARGUMENT The configuration asks for a part that was not built in.
 */
int fk_logger_start(fk_logger_t *logger);

/** As fk_log_prepare(), and a block that fails is quarantined for good. */
int fk_logger_prepare(fk_logger_t *logger);

/**
 * Frees the oldest blocks whose entries are all delivered and past the retention.
 *
 * Delivered means acknowledged on every open cursor or, with none open, marked as pushed.
 *
 * @param logger A logger.
 * @param now_ms The present time.
 * @param[out] blocks How many were freed. May be NULL.
 */
int fk_logger_gc(fk_logger_t *logger, int64_t now_ms, uint32_t *blocks);

/**
 * Erases the log and every unprotected record. Identity, health and the quarantine stay.
 *
 * It takes as long as erasing the chip. If it is cut, the next fk_logger_start() finishes it.
 *
 * @retval FK_ERR_WRONG_CODE Nothing was changed.
 */
int fk_logger_factory_reset(fk_logger_t *logger, const char *reset_code);

/**
 * As fk_log_append(), under the logger's rules.
 *
 * @retval FK_ERR_CLOCK_BACKWARDS, FK_ERR_CLOCK_JUMP See fk_logger_accept_time().
 * @retval FK_ERR_DAILY_CAP The entry's day has taken its bytes.
 * @retval FK_ERR_FULL Entries that are not delivered fill the log.
 */
int fk_logger_append(fk_logger_t *logger, int64_t time_ms, const fk_sample_t *samples, size_t count,
		     uint64_t *seq);

/** As fk_log_append_blob(), with the checks of fk_logger_append(). */
int fk_logger_append_blob(fk_logger_t *logger, int64_t time_ms, uint8_t tag, const void *data,
			  size_t length, uint64_t *seq);

/** As fk_log_commit(). Each group is judged against the one before; one refusal refuses all. */
int fk_logger_commit(fk_logger_t *logger, fk_batch_t *batch, uint64_t *first_seq);

/** Gives the time that the next entry is judged against, or #FK_NO_TIME if there is none yet. */
int fk_logger_last_good_time(fk_logger_t *logger, int64_t *time_ms);

/**
 * Declares the clock right: @p time_ms becomes the last good time, earlier or later than before.
 */
int fk_logger_accept_time(fk_logger_t *logger, int64_t time_ms);

/**
 * Tells where a cursor stands. The first call opens it, at the oldest entry.
 *
 * From then on, what it has not passed does not count as delivered.
 *
 * @param logger A logger.
 * @param id Below #FK_MAX_CURSORS.
 * @param[out] cursor May be NULL.
 */
int fk_logger_open_cursor(fk_logger_t *logger, uint8_t id, fk_cursor_t *cursor);

/**
 * Tells where a cursor stands, and writes nothing.
 *
 * @retval FK_ERR_NOT_FOUND It is not open.
 */
int fk_logger_find_cursor(fk_logger_t *logger, uint8_t id, fk_cursor_t *cursor);

/**
 * Moves a cursor past every entry up to and including @p seq, for good. It never moves back.
 *
 * @retval FK_ERR_INVALID_ARGUMENT The log has not reached that number.
 */
int fk_logger_acknowledge(fk_logger_t *logger, uint8_t id, uint64_t seq);

/**
 * As fk_logger_acknowledge(), up to a position from fk_upload_position().
 *
 * The count of lost entries stays exact even if that place has been overwritten since.
 */
int fk_logger_advance(fk_logger_t *logger, uint8_t id, const fk_position_t *position);

/** Puts a cursor before @p seq, forward or back. 0 is the oldest entry and UINT64_MAX the end. */
int fk_logger_seek_cursor(fk_logger_t *logger, uint8_t id, uint64_t seq);

/** Forgets a cursor, so that it holds nothing back any more. */
int fk_logger_close_cursor(fk_logger_t *logger, uint8_t id);

/** As fk_reader_init(), oldest first from fk_cursor_t::position. */
int fk_upload_init(fk_upload_t *upload, fk_log_t *log, const fk_position_t *from,
		   fk_channel_state_t *channels, size_t channel_count);

/** As fk_reader_next(), after fk_log_settle(). No gap has #FK_UNKNOWN_COUNT. */
int fk_upload_next(fk_upload_t *upload, fk_entry_t *entry);

/** As fk_reader_samples(). */
int fk_upload_samples(fk_upload_t *upload, fk_sample_t *samples, size_t capacity, size_t *count);

/** As fk_reader_blob(). */
int fk_upload_blob(fk_upload_t *upload, uint32_t offset, void *data, size_t capacity,
		   size_t *length);

/** Gives the place after the last entry or gap, for fk_logger_advance() once they have arrived. */
int fk_upload_position(fk_upload_t *upload, fk_position_t *position);

/**
 * Remembers an uplink, in place of the one fk_logger_config_t::uplinks frame counts before it.
 *
 * Call it before sending, so that no reboot comes between the two.
 *
 * @retval FK_ERR_INVALID_ARGUMENT The range is empty or beyond the log, or `uplinks` is 0.
 */
int fk_logger_note_uplink(fk_logger_t *logger, const fk_uplink_t *uplink);

/**
 * Tells which entries the uplink with @p frame_count carried.
 *
 * @retval FK_ERR_NOT_FOUND It is not remembered.
 */
int fk_logger_find_uplink(fk_logger_t *logger, uint32_t frame_count, fk_uplink_t *uplink);

/** The UTC day of a time, counted from 1970-01-01. */
int32_t fk_day_of(int64_t time_ms);

/**
 * Describes the first day from @p from_day on that has entries, by reading them.
 *
 * Start a listing at INT32_MIN.
 *
 * @retval FK_ERR_END There is none.
 */
int fk_logger_next_day(fk_logger_t *logger, int32_t from_day, fk_day_t *day);

/**
 * Marks the entries that these days hold now as pushed, for good.
 *
 * @param logger A logger.
 * @param first_day The first of them, or INT32_MIN for all up to @p last_day.
 * @param last_day The last of them.
 * @retval FK_ERR_FULL It would make more than 16 marked runs with unpushed entries between them.
 */
int fk_logger_mark_pushed(fk_logger_t *logger, int32_t first_day, int32_t last_day);

/** Reads the identity from a mounted record store. It is empty until one is saved. */
int fk_identity_load(fk_records_t *records, fk_identity_t *identity);

/**
 * Stores the identity. Saving the same one again writes nothing.
 *
 * @retval FK_ERR_INVALID_ARGUMENT A name has no terminator, or the date style is unknown.
 */
int fk_identity_save(fk_records_t *records, const fk_identity_t *identity);

/** Tells the boots, erases and bad blocks of the device's life. */
int fk_logger_health(fk_logger_t *logger, fk_health_t *health);

/** Tells space, backlog, wear and days left. It reads a few blocks and writes nothing. */
int fk_logger_statistics(fk_logger_t *logger, fk_statistics_t *statistics);

#ifdef __cplusplus
} // extern "C"
#endif // __cplusplus

#endif /* FLASHKEEP_FORWARD_H_ */
