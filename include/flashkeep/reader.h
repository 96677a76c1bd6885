/* SPDX-License-Identifier: Apache-2.0 */
/* Generated from ffi/src by scripts/header. Do not edit. */

/**
 * @file
 * @brief Reading a log by number, time and channel.
 */

#ifndef FLASHKEEP_READER_H_
#define FLASHKEEP_READER_H_

#include <flashkeep/error.h>
#include <flashkeep/log.h>

/* clang-format off */
/** Initialises a #fk_selection_t that selects everything, oldest first. */
#define FK_SELECTION_ALL {0, UINT64_MAX, INT64_MIN, INT64_MAX, 0, FK_ANY_CHANNEL, false, {0}}
/* clang-format on */

/** For fk_selection_t::channel: groups of any channels, and blobs. */
#define FK_ANY_CHANNEL     -1
/** The entry is a group of measurements: see fk_reader_samples(). */
#define FK_ENTRY_GROUP     1
/** The entry is opaque bytes: see fk_reader_blob(). */
#define FK_ENTRY_BLOB      2
/** A run of sequence numbers has no entries. */
#define FK_ENTRY_GAP       3
/** Newer data took the place of the entries. */
#define FK_GAP_OVERWRITTEN 1
/** The entries fail their checksum. */
#define FK_GAP_DAMAGED     2
/** The numbers were skipped after a write was cut. Nothing acknowledged is lost. */
#define FK_GAP_INTERRUPTED 3
/** For fk_entry_t::length: nobody knows how many entries the gap held. */
#define FK_UNKNOWN_COUNT   4294967295

/** The memory of a reader. */
typedef struct fk_reader_t {
	uint64_t opaque[104];
	size_t opaque_words[8];
} fk_reader_t;

/** Which entries to read. Start from #FK_SELECTION_ALL; a zeroed selection is refused. */
typedef struct fk_selection_t {
	/** The lowest sequence number. 0 starts at the oldest entry, with no gap before it. */
	uint64_t first_seq;
	/** One past the highest sequence number. */
	uint64_t end_seq;
	/** The earliest time. */
	int64_t from_ms;
	/** One past the latest time. */
	int64_t to_ms;
	/** Only this many of the newest matches, or 0 for all. */
	uint32_t latest;
	/** Only samples of this channel, or #FK_ANY_CHANNEL. */
	int16_t channel;
	/**
	 * Read backwards. In a library without the `newest-first` feature, this and `latest` make
	 * fk_reader_next() fail with #FK_ERR_INVALID_ARGUMENT.
	 */
	bool newest_first;
	/** Must be zero. */
	uint8_t reserved[9];
} fk_selection_t;

/** A group, a blob, or a gap between entries. */
typedef struct fk_entry_t {
	/** Its sequence number; for a gap, the first that is missing. */
	uint64_t seq;
	/** One past its last sequence number. */
	uint64_t end_seq;
	/** Unix milliseconds; #FK_NO_TIME for a gap. */
	int64_t time_ms;
	/** Samples of a group, bytes of a blob, or entries lost in a gap (or #FK_UNKNOWN_COUNT). */
	uint32_t length;
	/** #FK_ENTRY_GROUP, #FK_ENTRY_BLOB or #FK_ENTRY_GAP. Skip a kind that you do not know. */
	uint8_t kind;
	/** The tag of a blob. */
	uint8_t tag;
	/** Why there is a gap: #FK_GAP_OVERWRITTEN, #FK_GAP_DAMAGED or #FK_GAP_INTERRUPTED. */
	uint8_t cause;
	/** The clock guard did not trust the time. */
	bool flagged;
	/** Zero. */
	uint32_t reserved[2];
} fk_entry_t;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Sets up a reader. It stays valid across appends, and needs no closing.
 *
 * @param reader Its memory.
 * @param log Kept by pointer. A call on the reader counts as one on the log.
 * @param selection Copied. NULL selects everything, oldest first.
 * @param channels Kept by pointer, and not those of the log.
 * @param channel_count At least as many as the log was written with.
 */
int fk_reader_init(fk_reader_t *reader, fk_log_t *log, const fk_selection_t *selection,
		   fk_channel_state_t *channels, size_t channel_count);

/**
 * Moves to the next entry or gap.
 *
 * @retval FK_ERR_END Nothing more for now. A reader that goes oldest first sees later appends.
 * @retval FK_ERR_TOO_MANY_CHANNELS The reader has fewer channel states than the entry needs, and
 * than its log has.
 */
int fk_reader_next(fk_reader_t *reader, fk_entry_t *entry);

/**
 * Copies the samples of the group that fk_reader_next() last gave.
 *
 * @param reader The reader.
 * @param[out] samples All of the group, or only the selected channel.
 * @param capacity Room in @p samples: at least fk_entry_t::length.
 * @param[out] count How many were copied. May be NULL.
 */
int fk_reader_samples(fk_reader_t *reader, fk_sample_t *samples, size_t capacity, size_t *count);

/**
 * Copies a part of the blob that fk_reader_next() last gave.
 *
 * @param reader The reader.
 * @param offset Where in the blob to start.
 * @param[out] data As much from there as fits.
 * @param capacity Room in @p data.
 * @param[out] length How many bytes were copied. May be NULL.
 */
int fk_reader_blob(fk_reader_t *reader, uint32_t offset, void *data, size_t capacity,
		   size_t *length);

#ifdef __cplusplus
} // extern "C"
#endif // __cplusplus

#endif /* FLASHKEEP_READER_H_ */
