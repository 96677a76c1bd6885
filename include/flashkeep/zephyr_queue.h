/**
 * @file
 * @brief Writes that do not block, also from an interrupt. Needs CONFIG_FLASHKEEP_QUEUE.
 *
 * One queue serves all stores, and a work queue carries its requests out in order. Reads do not
 * see a write that is still queued.
 *
 * A call that returns 0 has queued its request, whose listener is called exactly once. Any other
 * has queued nothing and calls nobody:
 *
 * - -EAGAIN: the queue is full. See fk_store_queue_on_room().
 * - -EMSGSIZE: the value is longer than CONFIG_FLASHKEEP_QUEUE_VALUE_SIZE.
 * - -ENODEV: the device is not that kind of store.
 *
 * A listener is copied, and may be NULL. It runs on the work queue with no lock held, and gets
 * what the synchronous function of zephyr.h would have returned.
 */

#ifndef FLASHKEEP_ZEPHYR_QUEUE_H
#define FLASHKEEP_ZEPHYR_QUEUE_H

#include <zephyr/kernel.h>

#include <flashkeep/zephyr.h>

#ifdef __cplusplus
extern "C" {
#endif

/** @brief Queues fk_store_put(), with a copy of the value. */
int fk_store_queue_put(const struct device *records, uint32_t key, const void *value, size_t length,
		       const fk_listener_t *listener);

/** @brief Queues fk_store_delete(). */
int fk_store_queue_delete(const struct device *records, uint32_t key,
			  const fk_listener_t *listener);

/** @brief Queues fk_store_append(). Each sample takes #FK_QUEUE_SAMPLE_SIZE bytes of the value. */
int fk_store_queue_append(const struct device *log, int64_t time_ms, const fk_sample_t *samples,
			  size_t count, const fk_listener_t *listener);

/** @brief Queues fk_store_append_blob(), with a copy of the bytes. */
int fk_store_queue_append_blob(const struct device *log, int64_t time_ms, uint8_t tag,
			       const void *data, size_t length, const fk_listener_t *listener);

/**
 * @brief Takes a slot, for a value that is filled in place. It holds up no other request.
 *
 * End it with fk_store_queue_commit() or fk_queue_release().
 *
 * @param length The length of the value.
 * @param[out] reservation Must not be moved until it is ended.
 * @param[out] value Where to put the value, aligned to 8 bytes.
 */
int fk_store_queue_reserve(size_t length, fk_reservation_t *reservation, void **value);

/**
 * @brief Queues a reserved value. On an error it stays reserved.
 *
 * @param request Any request, with the store's device as fk_request_t::store.
 */
int fk_store_queue_commit(fk_reservation_t *reservation, const fk_request_t *request);

/** @brief Sets who is told, once, when a slot comes free after an -EAGAIN. NULL is nobody. */
int fk_store_queue_on_room(const fk_listener_t *listener);

/**
 * @brief Waits until every request queued so far is carried out and its listener has returned.
 *
 * Do not call it while holding a store's lock.
 *
 * @retval 0 They are all durable, or their listeners were told why not.
 * @retval -ETIMEDOUT Some are still queued.
 * @retval -EDEADLK The caller is the work queue itself.
 * @retval -EWOULDBLOCK The caller is an interrupt.
 * @return Otherwise the first error, since the last flush, of a request that had no listener.
 */
int fk_store_queue_flush(k_timeout_t timeout);

#ifdef __cplusplus
}
#endif

#endif /* FLASHKEEP_ZEPHYR_QUEUE_H */
