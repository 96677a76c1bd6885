/**
 * @file
 * @brief Store and forward on the logs that devicetree declares. Needs CONFIG_FLASHKEEP_FORWARD.
 *
 * The conventions are those of zephyr.h. Searches, summaries and packets work on any log. The rest
 * needs a node with `store-and-forward`, and returns -ENOTSUP for any other. On such a log,
 * fk_store_append() and its like return -ERANGE for a time that the clock guard refuses, and
 * -ENOSPC at the daily cap or when undelivered entries fill the log.
 */

#ifndef FLASHKEEP_ZEPHYR_FORWARD_H
#define FLASHKEEP_ZEPHYR_FORWARD_H

#include <flashkeep/zephyr.h>

#ifdef __cplusplus
extern "C" {
#endif

/** @brief A query being answered, for one thread. It is large, and must not be moved. */
struct fk_store_search {
	/** @cond INTERNAL_HIDDEN */
	const struct device *log;
	fk_search_t handle;
	fk_channel_state_t channels[CONFIG_FLASHKEEP_MAX_CHANNELS];
	/** @endcond */
};

/**
 * @brief Starts a search, which holds no lock and needs no closing.
 *
 * @retval -EINVAL The query is malformed, or its page token belongs to another.
 */
int fk_store_search_start(const struct device *log, const fk_query_t *query,
			  struct fk_store_search *search);

/** @brief Like fk_store_read_next(), for a search. */
int fk_store_search_next(struct fk_store_search *search, fk_entry_t *entry, fk_sample_t *samples,
			 size_t capacity);

/** @brief Like fk_store_read_blob(), for a search. */
int fk_store_search_blob(struct fk_store_search *search, uint32_t offset, void *data,
			 size_t capacity, size_t *length);

/**
 * @brief Gives a number from the entry found last.
 *
 * @retval -ENOENT The entry has no such number.
 */
int fk_store_search_value(struct fk_store_search *search, const fk_subject_t *subject,
			  float *value);

/**
 * @brief Writes the token of the page after, or else before, the entries found so far.
 *
 * @param capacity At least #FK_PAGE_TOKEN_SIZE.
 * @retval -ENOENT None has been found.
 */
int fk_store_search_page(struct fk_store_search *search, bool after, char *token, size_t capacity);

/** @brief Count, minimum, maximum and mean per interval: see fk_log_summarize(). */
int fk_store_summarize(const struct device *log, const fk_query_t *query,
		       const fk_subject_t *subject, uint64_t interval_ms, fk_summary_t *summaries,
		       size_t count);

/**
 * @brief Compresses as many entries as fit into a packet that decodes alone.
 *
 * @param log A log.
 * @param first_seq A cursor's position, fk_packet_t::next_seq, or 0 for the oldest entry.
 * @param offset 0, or fk_packet_t::next_offset if the last packet ended within an entry.
 * @param end_seq One past the last entry wanted, or UINT64_MAX.
 * @param[out] data The packet.
 * @param capacity The most bytes that it may have.
 * @param[out] packet Its length, which is 0 if nothing is left, and how far it got.
 */
int fk_store_pack(const struct device *log, uint64_t first_seq, uint32_t offset, uint64_t end_seq,
		  void *data, size_t capacity, fk_packet_t *packet);

/** @brief Remembers which entries an uplink carried: see fk_logger_note_uplink(). */
int fk_store_note_uplink(const struct device *log, const fk_uplink_t *uplink);

/**
 * @brief Tells which entries an uplink carried, so that fk_store_pack() can send them again.
 *
 * @retval -ENOENT The frame count is not among the last `uplink-history`.
 */
int fk_store_find_uplink(const struct device *log, uint32_t frame_count, fk_uplink_t *uplink);

/**
 * @brief Tells where a cursor stands. The first call opens it, at the oldest entry.
 *
 * @param log A log.
 * @param id Below #FK_MAX_CURSORS.
 * @param[out] cursor May be NULL.
 */
int fk_store_open_cursor(const struct device *log, uint8_t id, fk_cursor_t *cursor);

/** @brief Moves a cursor past @p seq, for good. After a packet, that is `next_seq - 1`. */
int fk_store_acknowledge(const struct device *log, uint8_t id, uint64_t seq);

/** @brief Puts a cursor before @p seq, forward or back. 0 is the start and UINT64_MAX the end. */
int fk_store_seek_cursor(const struct device *log, uint8_t id, uint64_t seq);

/** @brief Forgets a cursor, so that it holds nothing back any more. */
int fk_store_close_cursor(const struct device *log, uint8_t id);

/** @brief Reads from a cursor, for one thread. It is large, and must not be moved. */
struct fk_store_upload {
	/** @cond INTERNAL_HIDDEN */
	const struct device *log;
	uint8_t id;
	fk_upload_t handle;
	fk_channel_state_t channels[CONFIG_FLASHKEEP_MAX_CHANNELS];
	/** @endcond */
};

/** @brief Starts to read at cursor @p id, which it opens if need be. It holds no lock. */
int fk_store_upload_start(const struct device *log, uint8_t id, struct fk_store_upload *upload);

/** @brief Like fk_store_read_next(). Every gap comes with the count of entries lost in it. */
int fk_store_upload_next(struct fk_store_upload *upload, fk_entry_t *entry, fk_sample_t *samples,
			 size_t capacity);

/** @brief Like fk_store_read_blob(), for an upload. */
int fk_store_upload_blob(struct fk_store_upload *upload, uint32_t offset, void *data,
			 size_t capacity, size_t *length);

/** @brief Moves the cursor past all that the upload has given, for good. */
int fk_store_upload_acknowledge(struct fk_store_upload *upload);

/**
 * @brief Describes the first UTC day from @p from_day on that has entries.
 *
 * Days count from 1970-01-01: see fk_day_of(). Start a listing at INT32_MIN.
 *
 * @retval -ENODATA There is none.
 */
int fk_store_next_day(const struct device *log, int32_t from_day, fk_day_t *day);

/** @brief Marks what these days, both included, hold now as pushed. INT32_MIN is "all up to". */
int fk_store_mark_pushed(const struct device *log, int32_t first_day, int32_t last_day);

/**
 * @brief Frees the oldest blocks that are delivered and past `retention-days` at @p now_ms.
 *
 * @param[out] blocks How many. May be NULL.
 */
int fk_store_gc(const struct device *log, int64_t now_ms, uint32_t *blocks);

/** @brief Erases the next block now, so that no append has to wait for it. */
int fk_store_prepare(const struct device *log);

/** @brief Gives the time that the next entry is judged against, or #FK_NO_TIME. */
int fk_store_last_good_time(const struct device *log, int64_t *time_ms);

/** @brief Declares the clock right. Call it whenever a trusted source has set the clock. */
int fk_store_accept_time(const struct device *log, int64_t time_ms);

/** @brief Reads the device's names and date style. They are empty until they are set. */
int fk_store_identity(const struct device *log, fk_identity_t *identity);

/** @brief Stores them. Storing the same again writes nothing, so a boot may do it. */
int fk_store_set_identity(const struct device *log, const fk_identity_t *identity);

/** @brief Tells the boots, erases and bad blocks of the device's life. */
int fk_store_health(const struct device *log, fk_health_t *health);

/** @brief Tells space, backlog, wear and days left. */
int fk_store_statistics(const struct device *log, fk_statistics_t *statistics);

/**
 * @brief Erases the log and the unprotected records of its record store, settings included.
 *
 * It takes as long as erasing the chip. If it is cut, the next boot finishes it.
 *
 * @retval -EACCES @p code is not the node's `reset-code`, or the node has none.
 */
int fk_store_factory_reset(const struct device *log, const char *code);

/** @brief Like fk_store_lock_log(), for the log's started logger. */
int fk_store_lock_logger(const struct device *log, fk_logger_t **handle);

#ifdef __cplusplus
}
#endif

#endif /* FLASHKEEP_ZEPHYR_FORWARD_H */
