/* SPDX-License-Identifier: Apache-2.0 */
/* Generated from ffi/src by scripts/header. Do not edit. */

/**
 * @file
 * @brief Entries as self-contained packets for a radio.
 */

#ifndef FLASHKEEP_PACKET_H_
#define FLASHKEEP_PACKET_H_

#include <flashkeep/error.h>
#include <flashkeep/log.h>
#include <flashkeep/reader.h>

/** A packet of this many bytes can always take something. */
#define FK_PACKET_MIN_SIZE 36

/** What went into a packet. */
typedef struct fk_packet_t {
	/** The first sequence number in it. */
	uint64_t first_seq;
	/** Where the next packet starts. */
	uint64_t next_seq;
	/** How much of that entry has been packed already, if it needs several packets. */
	uint32_t next_offset;
	/** Its bytes; 0 if there was nothing to pack. */
	uint32_t length;
	/** How many entries it completes. */
	uint32_t entries;
	/** Zero. */
	uint32_t reserved[3];
} fk_packet_t;

/** The memory of a packet reader. */
typedef struct fk_packet_reader_t {
	uint64_t opaque[20];
	size_t opaque_words[8];
} fk_packet_reader_t;

/** An entry or a gap in a packet, or a part of an entry that needs several packets. */
typedef struct fk_packet_item_t {
	/** Its length counts only what is in this packet. */
	fk_entry_t entry;
	/** The samples or bytes of the entry that earlier packets carried. */
	uint32_t offset;
	/** The samples or bytes of the whole entry. */
	uint32_t total;
	/** The bytes of a blob, inside the packet; otherwise NULL. */
	const uint8_t *data;
	/** Zero. */
	uint32_t reserved[2];
} fk_packet_item_t;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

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
int fk_packet_pack(fk_log_t *log, uint64_t first_seq, uint32_t offset, uint64_t end_seq,
		   fk_channel_state_t *scratch, size_t scratch_count, void *data, size_t capacity,
		   fk_packet_t *packet);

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
int fk_packet_reader_init(fk_packet_reader_t *reader, const void *data, size_t length,
			  fk_channel_state_t *channels, size_t channel_count);

/**
 * Moves to the next item of the packet.
 *
 * @retval FK_ERR_END There is no more.
 */
int fk_packet_reader_next(fk_packet_reader_t *reader, fk_packet_item_t *item);

/** As fk_reader_samples(), for the group that fk_packet_reader_next() last gave. */
int fk_packet_reader_samples(fk_packet_reader_t *reader, fk_sample_t *samples, size_t capacity,
			     size_t *count);

#ifdef __cplusplus
} // extern "C"
#endif // __cplusplus

#endif /* FLASHKEEP_PACKET_H_ */
