/* SPDX-License-Identifier: Apache-2.0 */
/* Generated from ffi/src by scripts/header. Do not edit. */

/**
 * @file
 * @brief Writes that are asked for now, also from an interrupt, and carried out later.
 */

#ifndef FLASHKEEP_QUEUE_H_
#define FLASHKEEP_QUEUE_H_

#include <flashkeep/error.h>
#include <flashkeep/log.h>
#include <flashkeep/records.h>
#include <flashkeep/forward.h>

/** As fk_records_put(). */
#define FK_REQUEST_PUT           1
/** As fk_records_put_protected(). */
#define FK_REQUEST_PUT_PROTECTED 2
/** As fk_records_delete(). The value is ignored. */
#define FK_REQUEST_DELETE        3
/** As fk_log_append(). The value holds samples of #FK_QUEUE_SAMPLE_SIZE bytes. */
#define FK_REQUEST_APPEND        4
/** As fk_log_append_blob(). */
#define FK_REQUEST_APPEND_BLOB   5
/** Bytes of a queued sample: its channel, then its value in little-endian order. */
#define FK_QUEUE_SAMPLE_SIZE     5

/**
 * The memory of a queue. Unlike other handles, it takes calls from several threads and
 * interrupts at once.
 */
typedef struct fk_queue_t {
	size_t opaque[24];
} fk_queue_t;

/** Room for one request, apart from its value. */
typedef struct fk_queue_slot_t {
	uint64_t opaque[4];
	size_t opaque_words[10];
} fk_queue_slot_t;

/** Who hears how a request ended. */
typedef struct fk_listener_t {
	/**
	 * Called once, outside the critical section; it may queue more. A result of 0 means
	 * durable, and comes with an append's sequence number. NULL is nobody.
	 */
	void (*function)(int result, uint64_t seq, uint32_t tag, void *context);
	/** Passed on. */
	void *context;
	/** Passed on. */
	uint32_t tag;
} fk_listener_t;

/** One write for the worker to carry out. Zero what is not used. */
typedef struct fk_request_t {
	/** The time of an append. */
	int64_t time_ms;
	/** Tells the worker which store is meant. The queue only passes it on. */
	const void *store;
	/** Who hears the result. */
	fk_listener_t listener;
	/** The key of a record. */
	uint32_t key;
	/** One of the `FK_REQUEST_*` values. */
	uint8_t operation;
	/** The tag of a blob. */
	uint8_t blob_tag;
	/** Must be zero. */
	uint8_t reserved[10];
} fk_request_t;

/** The memory of a slot that is being filled in place. */
typedef struct fk_reservation_t {
	size_t opaque[8];
} fk_reservation_t;

/** A request in the hands of the worker. It is valid until the worker returns. */
typedef struct fk_job_t {
	/** The request's store. */
	const void *store;
	/**
	 * For the worker to set, if it wants to sleep before the attempt with this number, from 1.
	 */
	void (*pause)(uint8_t attempt);
	/** For the worker to set: how often to try again after #FK_ERR_IO. At first 0. */
	uint8_t retries;
	/** Whether anyone hears the result. If not, a failure is the worker's to report. */
	bool has_listener;
	/** Set by the call that carries the job out. */
	uint64_t seq;
	/** Not for the worker. */
	const void *opaque;
} fk_job_t;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Sets up an empty queue, before anything else uses it.
 *
 * @param queue Its memory.
 * @param slots Kept by pointer.
 * @param slot_count The most requests that can wait or be reserved; at least 1.
 * @param values Kept by pointer.
 * @param size Each slot takes an equal share of these bytes, which limits the length of a value.
 */
int fk_queue_init(fk_queue_t *queue, fk_queue_slot_t *slots, size_t slot_count, void *values,
		  size_t size);

/**
 * Queues a request with a copy of its value. It never blocks.
 *
 * If this returns 0 the listener is called exactly once, and otherwise never.
 *
 * @retval FK_ERR_QUEUE_FULL See fk_queue_on_room().
 * @retval FK_ERR_TOO_LARGE The value is longer than a slot's share.
 */
int fk_queue_submit(fk_queue_t *queue, const fk_request_t *request, const void *value,
		    size_t length);

/** As fk_queue_submit(), for #FK_REQUEST_APPEND with a copy of a group. */
int fk_queue_submit_samples(fk_queue_t *queue, const fk_request_t *request,
			    const fk_sample_t *samples, size_t count);

/**
 * Takes a slot, for a value that is filled in place. It holds up no other request.
 *
 * @param queue The queue.
 * @param length The length of the value.
 * @param[out] reservation End it with fk_queue_commit() or fk_queue_release().
 * @param[out] value Where to put the value. It holds whatever the slot held before.
 */
int fk_queue_reserve(fk_queue_t *queue, size_t length, fk_reservation_t *reservation, void **value);

/** Queues a reserved value behind every request so far. On an error it stays reserved. */
int fk_queue_commit(fk_reservation_t *reservation, const fk_request_t *request);

/** Gives a reserved slot back unused. */
int fk_queue_release(fk_reservation_t *reservation);

/**
 * Sets who is told, once, when a slot comes free after an #FK_ERR_QUEUE_FULL. NULL is nobody.
 *
 * The listener is copied. It is called by the worker, or by fk_queue_release().
 */
int fk_queue_on_room(fk_queue_t *queue, const fk_listener_t *listener);

/**
 * Passes the oldest request to @p worker, then the worker's result to the request's listener.
 *
 * The worker finds and locks the store, and calls the `fk_job_write_*` function that suits it.
 *
 * @retval FK_ERR_END No request waits, or another call is still at work on one.
 */
int fk_queue_run_next(fk_queue_t *queue, int (*worker)(fk_job_t *job, void *context),
		      void *context);

/** Carries out a put or a delete. */
int fk_job_write_records(fk_job_t *job, fk_records_t *records);

/**
 * Carries out an append. However often it is tried, it is stored at most once.
 *
 * @param job The job.
 * @param log A mounted log.
 * @param scratch Used only during the call.
 * @param scratch_count The most samples in a group.
 */
int fk_job_write_log(fk_job_t *job, fk_log_t *log, fk_sample_t *scratch, size_t scratch_count);

/** As fk_job_write_log(), under a logger's rules. */
int fk_job_write_logger(fk_job_t *job, fk_logger_t *logger, fk_sample_t *scratch,
			size_t scratch_count);

/**
 * Gives a ticket that stands for every request queued so far.
 *
 * To flush, run the queue or wait for its worker until fk_queue_is_done().
 */
int fk_queue_ticket(fk_queue_t *queue, uint32_t *ticket);

/** Tells whether every request before @p ticket is carried out and its listener has returned. */
int fk_queue_is_done(fk_queue_t *queue, uint32_t ticket, bool *done);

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

#ifdef __cplusplus
} // extern "C"
#endif // __cplusplus

#endif /* FLASHKEEP_QUEUE_H_ */
