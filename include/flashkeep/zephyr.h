/**
 * @file
 * @brief Logs and record stores that devicetree declares.
 *
 * Each "flashkeep,log" and "flashkeep,records" node is a device: get it with DEVICE_DT_GET().
 * Any thread may call these functions; an interrupt may not. Each returns 0 or a negative errno,
 * which fk_to_errno() makes from the result of the function in flashkeep.h that it wraps.
 *
 * A store is mounted at boot. If that fails, the device is still ready: each call tries again and
 * returns the error of fk_store_mount(). A call on the wrong kind of device returns -ENODEV, and
 * one from an interrupt -EWOULDBLOCK.
 */

#ifndef FLASHKEEP_ZEPHYR_H
#define FLASHKEEP_ZEPHYR_H

#include <zephyr/device.h>
#include <zephyr/devicetree.h>

#include <flashkeep/flashkeep.h>
#include <flashkeep/to_errno.h>

#ifdef __cplusplus
extern "C" {
#endif

/** @brief The channel of a log's child node. */
#define FK_DT_CHANNEL(node)                                                                        \
	FK_CHANNEL(DT_PROP_BY_IDX(node, channel, 0), DT_PROP_BY_IDX(node, channel, 1))

/** @brief The decimal places of a log's child node; 6 if it does not say. */
#define FK_DT_DECIMALS(node) DT_PROP_OR(node, decimals, 6)

/**
 * @brief Mounts a store as a boot would, forgetting all that RAM holds about it.
 *
 * A blank medium is formatted unless the node has `no-auto-format`. Nothing else ever is.
 *
 * @retval -EIO A chip does not answer.
 * @return Otherwise 0, or the errno of #FK_ERR_BLANK, #FK_ERR_FOREIGN, #FK_ERR_OTHER_GEOMETRY,
 *         #FK_ERR_NEWER_FORMAT or #FK_ERR_INVALID_GEOMETRY. The cause is logged.
 */
int fk_store_mount(const struct device *store);

/**
 * @brief Empties a store, whatever its medium holds, and leaves it mounted.
 *
 * A log with `detect-chips` takes the chips that answer now.
 */
int fk_store_format(const struct device *store);

/**
 * @brief Appends a group of measurements, which is durable when this returns 0.
 *
 * @param log A log.
 * @param time_ms Unix milliseconds.
 * @param samples Each of another channel.
 * @param count At most CONFIG_FLASHKEEP_MAX_CHANNELS.
 * @param[out] seq The group's sequence number. May be NULL.
 * @retval -EIO The driver failed; the group may or may not be stored.
 */
int fk_store_append(const struct device *log, int64_t time_ms, const fk_sample_t *samples,
		    size_t count, uint64_t *seq);

/** @brief Like fk_store_append(), for opaque bytes with a type tag. */
int fk_store_append_blob(const struct device *log, int64_t time_ms, uint8_t tag, const void *data,
			 size_t length, uint64_t *seq);

/**
 * @brief Appends the groups of a batch, all or none, and empties it.
 *
 * @param[out] first_seq The first group's sequence number. May be NULL.
 */
int fk_store_commit(const struct device *log, fk_batch_t *batch, uint64_t *first_seq);

/** @brief Tells what a log holds. */
int fk_store_log_status(const struct device *log, fk_log_status_t *status);

/** @brief A place in a log, for one thread. It is large, must not be moved, and holds no lock. */
struct fk_store_reader {
	/** @cond INTERNAL_HIDDEN */
	const struct device *log;
	fk_reader_t handle;
	fk_channel_state_t channels[CONFIG_FLASHKEEP_MAX_CHANNELS];
	/** @endcond */
};

/**
 * @brief Starts to read a log. The reader needs no closing.
 *
 * @param selection What to read, or NULL for everything from the oldest.
 */
int fk_store_read_start(const struct device *log, const fk_selection_t *selection,
			struct fk_store_reader *reader);

/**
 * @brief Reads the next group, blob or gap.
 *
 * @param reader A started reader.
 * @param[out] entry What was found.
 * @param[out] samples Gets the `entry->length` samples of a group. May be NULL.
 * @param capacity The room in @p samples. With too little, the call fails and the group is passed.
 * @retval -ENODATA There is no more for now. An oldest-first reader sees later appends.
 */
int fk_store_read_next(struct fk_store_reader *reader, fk_entry_t *entry, fk_sample_t *samples,
		       size_t capacity);

/**
 * @brief Copies from the blob that was found last, starting @p offset bytes into it.
 *
 * @param[out] length How many bytes were copied. May be NULL.
 */
int fk_store_read_blob(struct fk_store_reader *reader, uint32_t offset, void *data, size_t capacity,
		       size_t *length);

/**
 * @brief Creates or replaces a record, which is durable when this returns 0.
 *
 * Keys from 0x80000000 to 0xBFFFFFFF belong to the settings back end, and those from 0xFFFD0000
 * to flashkeep.
 *
 * @retval -ENOSPC It does not fit; the old value is intact.
 */
int fk_store_put(const struct device *records, uint32_t key, const void *value, size_t length);

/**
 * @brief Reads a whole value.
 *
 * @param[out] record Its length and version. May be NULL.
 * @retval -ENOENT There is no such key.
 */
int fk_store_get(const struct device *records, uint32_t key, void *value, size_t capacity,
		 fk_record_t *record);

/**
 * @brief Deletes a record.
 *
 * @retval -ENOENT There is no such key.
 */
int fk_store_delete(const struct device *records, uint32_t key);

/** @brief Changes several records, all or none. */
int fk_store_transact(const struct device *records, const fk_change_t *changes, size_t count);

/**
 * @brief Finds the next record, in the order written, with `(key & mask) == (pattern & mask)`.
 *
 * @param[in,out] token #FK_TOKEN_START at first.
 * @retval -ENODATA There is no more.
 */
int fk_store_next_record(const struct device *records, uint32_t mask, uint32_t pattern,
			 uint64_t *token, fk_record_t *record);

/** @brief Tells what a record store holds. */
int fk_store_records_status(const struct device *records, fk_records_status_t *status);

/**
 * @brief Locks a log and lends its mounted handle, for any function of flashkeep.h.
 *
 * The lock is recursive. Call fk_store_unlock() if and only if this returns 0. If the lock is that
 * of the settings' store, the loan holds Zephyr's settings lock too, so settings_*() may be called.
 */
int fk_store_lock_log(const struct device *log, fk_log_t **handle);

/** @brief Like fk_store_lock_log(), for a record store. */
int fk_store_lock_records(const struct device *records, fk_records_t **handle);

/** @brief Ends the loan of a handle. */
void fk_store_unlock(const struct device *store);

/**
 * @brief Tells whether every setting could be read since the last call, which settings_load() does
 *        not. Needs CONFIG_FLASHKEEP_SETTINGS.
 *
 * @retval -EIO The driver kept failing. Another load may succeed. This goes before the others.
 * @retval -EBADMSG A setting is damaged.
 * @retval -ENOBUFS A stored name exceeds CONFIG_FLASHKEEP_SETTINGS_NAME_MAX.
 * @return Otherwise 0, or the error of fk_store_mount().
 */
int fk_store_settings_error(void);

#ifdef __cplusplus
}
#endif

#endif /* FLASHKEEP_ZEPHYR_H */
