/* SPDX-License-Identifier: Apache-2.0 */
/* Generated from ffi/src by scripts/header. Do not edit. */

/**
 * @file
 * @brief The log: measurements and blobs by sequence number and time.
 *
 * Set one up with fk_log_init() and fk_log_mount_or_format(), then call fk_log_append().
 */

#ifndef FLASHKEEP_LOG_H_
#define FLASHKEEP_LOG_H_

#include <flashkeep/error.h>
#include <flashkeep/medium.h>

/** The channel with @p index (0 to 7) on @p device (0 to 31). */
#define FK_CHANNEL(device, index)  ((uint8_t)(((device) << 3) | (index)))
/** The device of a channel. */
#define FK_CHANNEL_DEVICE(channel) ((uint8_t)((channel) >> 3))
/** The index of a channel on its device. */
#define FK_CHANNEL_INDEX(channel)  ((uint8_t)((channel) % 8))

/** For fk_log_set_keep_from(): a full log overwrites its oldest block. */
#define FK_KEEP_NONE      18446744073709551615ull
/** Stands for a time where there is none. */
#define FK_NO_TIME        (-9223372036854775807 - 1)
/** The most blocks that a log keeps in quarantine. */
#define FK_MAX_BAD_BLOCKS 16
/** The block holds nothing of the log. */
#define FK_BLOCK_FREE     0
/** The block is part of the log. A reader tells whether its entries are whole. */
#define FK_BLOCK_USED     1
/** The block lies within the log and has no header: it is destroyed, or was skipped as bad. */
#define FK_BLOCK_DAMAGED  2

/** The memory of a log. */
typedef struct fk_log_t {
	uint64_t opaque[44];
	size_t opaque_words[8];
} fk_log_t;

/** What the codec remembers of one channel. */
typedef struct fk_channel_state_t {
	uint32_t opaque[8];
} fk_channel_state_t;

/** One measurement. Every bit of the value is kept, also of a NaN. */
typedef struct fk_sample_t {
	/** Where it was measured: see #FK_CHANNEL. */
	uint8_t channel;
	/** What was measured. */
	float value;
} fk_sample_t;

/** The memory of a batch. */
typedef struct fk_batch_t {
	size_t opaque[8];
} fk_batch_t;

/** What a batch remembers of one group, besides its samples. */
typedef struct fk_staged_group_t {
	uint64_t opaque[2];
} fk_staged_group_t;

/** How full and how worn a log is. */
typedef struct fk_log_status_t {
	/** The number of the oldest entry. */
	uint64_t first_seq;
	/** One past the number of the newest entry. */
	uint64_t next_seq;
	/** Bytes of the medium that were taken over its life. */
	uint64_t written_bytes;
	/** Blocks opened over the medium's life; on flash, its erases. */
	uint64_t blocks_opened;
	/** The time of the newest entry, or #FK_NO_TIME. */
	int64_t last_time_ms;
	/** How many entries the log holds. Numbers skipped after a power cut do not count. */
	uint32_t entries;
	/** Blocks of the medium. */
	uint32_t blocks;
	/** Blocks that hold entries. */
	uint32_t used_blocks;
	/** Bytes in a block. */
	uint32_t block_size;
	/** Bytes that the entries take, with all overhead. */
	uint32_t used_bytes;
	/** How often the log has gone round the medium. */
	uint32_t lap;
	/** The length of the longest blob that fits. */
	uint32_t max_blob;
	/** Blocks in quarantine. */
	uint32_t bad_blocks;
	/** Zero. */
	uint32_t reserved[4];
} fk_log_status_t;

/** One block of a log. The other fields are 0 unless its state is #FK_BLOCK_USED. */
typedef struct fk_log_block_t {
	/** The number of its first entry. */
	uint64_t first_seq;
	/** The lap in which it was written. */
	uint32_t lap;
	/** Bytes in use. */
	uint32_t used_bytes;
	/** #FK_BLOCK_FREE, #FK_BLOCK_USED or #FK_BLOCK_DAMAGED. */
	uint8_t state;
	/** Its header or a slot has a wrong byte, which is corrected at each read. */
	bool repaired;
	/** Zero. */
	uint8_t reserved[14];
} fk_log_block_t;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Sets up a log without touching the medium. Mount or format it next.
 *
 * @param log Static or zeroed memory, or a log that is to be set up anew.
 * @param medium Kept by pointer.
 * @param channels Kept by pointer.
 * @param channel_count At least the most channels in one group. Stored entries that need more
 * read as a damaged gap.
 * @retval FK_ERR_INVALID_GEOMETRY The medium breaks a limit of #fk_geometry_t.
 */
int fk_log_init(fk_log_t *log, const fk_medium_t *medium, fk_channel_state_t *channels,
		size_t channel_count);

/**
 * Finds the oldest and newest entries. A clean mount writes nothing.
 *
 * @retval FK_ERR_BLANK, FK_ERR_FOREIGN, FK_ERR_OTHER_GEOMETRY, FK_ERR_NEWER_FORMAT What the
 * medium holds instead of this log.
 */
int fk_log_mount(fk_log_t *log);

/**
 * Starts an empty log, whatever the medium holds, and leaves it mounted.
 *
 * Old entries never return, but their bytes stay until they are overwritten: see fk_log_wipe().
 */
int fk_log_format(fk_log_t *log);

/** Mounts the log, and formats the medium only if it is blank. */
int fk_log_mount_or_format(fk_log_t *log);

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
int fk_log_append(fk_log_t *log, int64_t time_ms, const fk_sample_t *samples, size_t count,
		  uint64_t *seq);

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
int fk_log_append_blob(fk_log_t *log, int64_t time_ms, uint8_t tag, const void *data, size_t length,
		       uint64_t *seq);

/**
 * Makes the numbers of the newest entries firm. Call it before handing entries to a consumer.
 *
 * It writes only if a power cut left the last commit in doubt.
 */
int fk_log_settle(fk_log_t *log);

/**
 * Erases the next block now, so that no append has to wait for it.
 *
 * @retval FK_ERR_FULL fk_log_set_keep_from() forbids it.
 */
int fk_log_prepare(fk_log_t *log);

/** Erases every block that is not in use. After a format, this removes the old data physically. */
int fk_log_wipe(fk_log_t *log);

/** Chooses whether all of each write is read back, or the last four bytes of every program. */
int fk_log_set_verify(fk_log_t *log, bool verify);

/**
 * Makes writes fail with #FK_ERR_FULL rather than overwrite entries from @p seq on.
 *
 * The setting is kept in RAM. #FK_KEEP_NONE, the default, lifts it.
 */
int fk_log_set_keep_from(fk_log_t *log, uint64_t seq);

/**
 * Frees the oldest blocks that hold only entries below both limits.
 *
 * @param log A mounted log.
 * @param before_seq Entries from this number on stay.
 * @param before_ms Entries from this time on stay.
 * @param[out] blocks How many blocks were freed. May be NULL.
 */
int fk_log_release(fk_log_t *log, uint64_t before_seq, int64_t before_ms, uint32_t *blocks);

/**
 * Sets up an empty batch.
 *
 * @param batch Its memory.
 * @param groups Kept by pointer.
 * @param group_count The most groups in the batch.
 * @param samples Kept by pointer.
 * @param sample_count The most samples in all its groups together.
 */
int fk_batch_init(fk_batch_t *batch, fk_staged_group_t *groups, size_t group_count,
		  fk_sample_t *samples, size_t sample_count);

/**
 * Copies a group into the batch. It is not durable before fk_log_commit().
 *
 * @retval FK_ERR_BUFFER_TOO_SMALL The batch is full, and unchanged.
 */
int fk_batch_push(fk_batch_t *batch, int64_t time_ms, const fk_sample_t *samples, size_t count);

/** Tells how many groups the batch holds. */
int fk_batch_count(fk_batch_t *batch, size_t *groups);

/** Drops the groups of the batch. */
int fk_batch_clear(fk_batch_t *batch);

/**
 * Stores the groups of a batch, all or nothing. They are durable when this returns 0.
 *
 * @param log A mounted log.
 * @param batch Emptied on success, and unchanged otherwise.
 * @param[out] first_seq The number of the first group; the others follow it. May be NULL.
 * @retval FK_ERR_TOO_LARGE The groups do not fit one block.
 */
int fk_log_commit(fk_log_t *log, fk_batch_t *batch, uint64_t *first_seq);

/** Tells how full and how worn a mounted log is. */
int fk_log_status(fk_log_t *log, fk_log_status_t *status);

/**
 * Describes one block from its header and slots, for a map of the medium.
 *
 * @param log A mounted log.
 * @param index Below fk_log_status_t::blocks.
 * @param[out] block What was found.
 */
int fk_log_block(fk_log_t *log, uint32_t index, fk_log_block_t *block);

/**
 * Lists the blocks in quarantine. The list is kept in RAM: see fk_log_quarantine().
 *
 * @param log The log.
 * @param[out] blocks Their indices.
 * @param capacity Room in @p blocks; #FK_MAX_BAD_BLOCKS is always enough.
 * @param[out] count How many there are.
 */
int fk_log_bad_blocks(fk_log_t *log, uint16_t *blocks, size_t capacity, size_t *count);

/** Keeps writes away from a block. Call it before the first write to restore a saved list. */
int fk_log_quarantine(fk_log_t *log, uint16_t index);

#ifdef __cplusplus
} // extern "C"
#endif // __cplusplus

#endif /* FLASHKEEP_LOG_H_ */
