/* One queue for all stores, and the work item that empties it. */

#include <zephyr/init.h>
#include <zephyr/logging/log.h>

#include <flashkeep/zephyr_queue.h>

#include "forward/forward.h"

LOG_MODULE_DECLARE(flashkeep, CONFIG_FLASHKEEP_LOG_LEVEL);

#define VALUE_SIZE ROUND_UP(CONFIG_FLASHKEEP_QUEUE_VALUE_SIZE, 8)

static fk_queue_t queue;
/* The first error since the last flush that no listener heard. */
static atomic_t unheard_error;

static K_MUTEX_DEFINE(progress_lock);
static K_CONDVAR_DEFINE(progress);

#ifdef CONFIG_FLASHKEEP_QUEUE_SYSTEM_WORKQUEUE
#define WORK_QUEUE (&k_sys_work_q)
#else
static struct k_work_q own_work_queue;
static K_THREAD_STACK_DEFINE(own_stack, CONFIG_FLASHKEEP_QUEUE_STACK_SIZE);
#define WORK_QUEUE (&own_work_queue)
#endif

uint32_t fk_critical_enter(void)
{
	return irq_lock();
}

void fk_critical_exit(uint32_t key)
{
	irq_unlock(key);
}

static void pause_before(uint8_t attempt)
{
	k_msleep(attempt * CONFIG_FLASHKEEP_QUEUE_RETRY_DELAY_MS);
}

/* Code for a kind of store that no node has is left out. */
static int write_entered(const struct device *store, fk_job_t *job)
{
	static fk_sample_t samples[CONFIG_FLASHKEEP_MAX_CHANNELS];

	if (DT_HAS_COMPAT_STATUS_OKAY(flashkeep_records) && fk_store_is(store, FK_STORE_RECORDS)) {
		return fk_job_write_records(job, fk_config(store)->records);
	}
	if (!DT_HAS_COMPAT_STATUS_OKAY(flashkeep_log)) {
		return -ENODEV;
	}
	if (fk_has_logger(store)) {
		return fk_job_write_logger(job, fk_logger_of(store), samples, ARRAY_SIZE(samples));
	}
	return fk_job_write_log(job, fk_config(store)->log, samples, ARRAY_SIZE(samples));
}

static int enter(const struct device *store)
{
	return fk_has_logger(store) ? fk_enter_logger(store) : fk_store_enter(store, FK_STORE_ANY);
}

static int carry_out(fk_job_t *job, void *context)
{
	const struct device *store = job->store;
	int result = enter(store);

	/* A store that could not be mounted so far gets as many chances as a write. */
	for (int done = 0; result == FK_ERR_IO && done < CONFIG_FLASHKEEP_QUEUE_RETRIES; done++) {
		pause_before(done + 1);
		result = enter(store);
	}
	if (result == 0) {
		job->retries = CONFIG_FLASHKEEP_QUEUE_RETRIES;
		job->pause = pause_before;
		result = fk_store_leave(store, write_entered(store, job));
	}
	if (result != 0 && !job->has_listener) {
		LOG_ERR("%s: a queued write failed: %s", store->name, fk_strerror(result));
		atomic_cas(&unheard_error, 0, fk_store_errno(result));
	}
	return fk_store_errno(result);
}

/* One request at a time, so that other work on the same thread gets its turn. */
static void run_next(struct k_work *work)
{
	if (fk_queue_run_next(&queue, carry_out, NULL) == 0) {
		k_work_submit_to_queue(WORK_QUEUE, work);
		k_mutex_lock(&progress_lock, K_FOREVER);
		k_condvar_broadcast(&progress);
		k_mutex_unlock(&progress_lock);
	}
}

static K_WORK_DEFINE(worker, run_next);

static int wake_worker(int result)
{
	if (result == 0) {
		k_work_submit_to_queue(WORK_QUEUE, &worker);
	}
	return fk_store_errno(result);
}

static bool suits_store(const fk_request_t *request)
{
	bool appends = request->operation == FK_REQUEST_APPEND ||
		       request->operation == FK_REQUEST_APPEND_BLOB;

	return fk_store_is(request->store, appends ? FK_STORE_LOG : FK_STORE_RECORDS);
}

/* The value of an append is `length` samples. */
static int submit(fk_request_t *request, const void *value, size_t length,
		  const fk_listener_t *listener)
{
	if (!suits_store(request)) {
		return -ENODEV;
	}
	if (listener != NULL) {
		request->listener = *listener;
	}
	return wake_worker(request->operation == FK_REQUEST_APPEND
				   ? fk_queue_submit_samples(&queue, request, value, length)
				   : fk_queue_submit(&queue, request, value, length));
}

int fk_store_queue_put(const struct device *records, uint32_t key, const void *value, size_t length,
		       const fk_listener_t *listener)
{
	fk_request_t request = {.store = records, .operation = FK_REQUEST_PUT, .key = key};

	return submit(&request, value, length, listener);
}

int fk_store_queue_delete(const struct device *records, uint32_t key, const fk_listener_t *listener)
{
	fk_request_t request = {.store = records, .operation = FK_REQUEST_DELETE, .key = key};

	return submit(&request, NULL, 0, listener);
}

int fk_store_queue_append(const struct device *log, int64_t time_ms, const fk_sample_t *samples,
			  size_t count, const fk_listener_t *listener)
{
	fk_request_t request = {.store = log, .operation = FK_REQUEST_APPEND, .time_ms = time_ms};

	return submit(&request, samples, count, listener);
}

int fk_store_queue_append_blob(const struct device *log, int64_t time_ms, uint8_t tag,
			       const void *data, size_t length, const fk_listener_t *listener)
{
	fk_request_t request = {
		.store = log,
		.operation = FK_REQUEST_APPEND_BLOB,
		.time_ms = time_ms,
		.blob_tag = tag,
	};

	return submit(&request, data, length, listener);
}

int fk_store_queue_reserve(size_t length, fk_reservation_t *reservation, void **value)
{
	return fk_store_errno(fk_queue_reserve(&queue, length, reservation, value));
}

int fk_store_queue_commit(fk_reservation_t *reservation, const fk_request_t *request)
{
	if (request != NULL && !suits_store(request)) {
		return -ENODEV;
	}
	return wake_worker(fk_queue_commit(reservation, request));
}

int fk_store_queue_on_room(const fk_listener_t *listener)
{
	return fk_store_errno(fk_queue_on_room(&queue, listener));
}

int fk_store_queue_flush(k_timeout_t timeout)
{
	if (k_is_in_isr()) {
		return -EWOULDBLOCK;
	}
	if (k_current_get() == k_work_queue_thread_get(WORK_QUEUE)) {
		return -EDEADLK;
	}

	k_timepoint_t deadline = sys_timepoint_calc(timeout);
	bool done = false;
	uint32_t ticket;
	int result = fk_queue_ticket(&queue, &ticket);

	if (result != 0) {
		return fk_store_errno(result);
	}
	k_mutex_lock(&progress_lock, K_FOREVER);
	while (fk_queue_is_done(&queue, ticket, &done) == 0 && !done &&
	       !sys_timepoint_expired(deadline)) {
		k_condvar_wait(&progress, &progress_lock, sys_timepoint_timeout(deadline));
	}
	k_mutex_unlock(&progress_lock);
	return done ? (int)atomic_clear(&unheard_error) : -ETIMEDOUT;
}

static int start_queue(void)
{
	static fk_queue_slot_t slots[CONFIG_FLASHKEEP_QUEUE_SLOTS];
	static uint8_t __aligned(8) values[CONFIG_FLASHKEEP_QUEUE_SLOTS * VALUE_SIZE];

#ifndef CONFIG_FLASHKEEP_QUEUE_SYSTEM_WORKQUEUE
	k_work_queue_start(WORK_QUEUE, own_stack, K_THREAD_STACK_SIZEOF(own_stack),
			   CONFIG_FLASHKEEP_QUEUE_THREAD_PRIORITY,
			   &(struct k_work_queue_config){.name = "flashkeep"});
#endif
	return fk_store_errno(
		fk_queue_init(&queue, slots, ARRAY_SIZE(slots), values, sizeof(values)));
}

SYS_INIT(start_queue, POST_KERNEL, CONFIG_FLASHKEEP_INIT_PRIORITY);
