/* The test's thread is cooperative, so the queue runs only while it waits. */

#include <string.h>

#include <zephyr/ztest.h>

#include <flashkeep/zephyr_queue.h>

#include "../../../../zephyr/src/store.h"

#define VALUES   DEVICE_DT_GET(DT_NODELABEL(values))
#define READINGS DEVICE_DT_GET(DT_NODELABEL(readings))

#define ROOM_TAG 99

static struct {
	size_t count;
	int results[8];
	uint32_t tags[8];
	uint64_t seq;
} heard;

static void hear(int result, uint64_t seq, uint32_t tag, void *context)
{
	zassert_equal_ptr(context, &heard);
	heard.results[heard.count] = result;
	heard.tags[heard.count++] = tag;
	heard.seq = seq;
}

#define LISTENER(tag) (&(fk_listener_t){hear, &heard, tag})

#define assert_heard(member, ...)                                                                  \
	do {                                                                                       \
		const int32_t expected[] = {__VA_ARGS__};                                          \
                                                                                                   \
		zassert_equal(heard.count, ARRAY_SIZE(expected));                                  \
		zassert_mem_equal(heard.member, expected, sizeof(expected));                       \
	} while (false)

static uint32_t entries(void)
{
	fk_log_status_t status;

	zassert_ok(fk_store_log_status(READINGS, &status));
	return status.entries;
}

static void before(void *fixture)
{
	zassert_ok(fk_store_format(VALUES));
	zassert_ok(fk_store_format(READINGS));
	zassert_ok(fk_store_queue_on_room(NULL));
	heard.count = 0;
}

ZTEST_SUITE(queue, NULL, NULL, before, NULL, NULL);

ZTEST(queue, test_requests_run_in_order_and_reads_see_them_only_then)
{
	char value[] = "new";

	zassert_ok(fk_store_queue_put(VALUES, 7, "old", 4, LISTENER(1)));
	zassert_ok(fk_store_queue_delete(VALUES, 7, LISTENER(2)));
	zassert_ok(fk_store_queue_delete(VALUES, 7, LISTENER(3)));
	zassert_ok(fk_store_queue_put(VALUES, 7, value, 4, LISTENER(4)));
	value[0] = 'x';
	zassert_equal(fk_store_queue_flush(K_NO_WAIT), -ETIMEDOUT);
	zassert_equal(heard.count, 0);

	zassert_ok(fk_store_queue_flush(K_FOREVER));
	assert_heard(tags, 1, 2, 3, 4);
	assert_heard(results, 0, 0, -ENOENT, 0);
	zassert_ok(fk_store_mount(VALUES));
	zassert_ok(fk_store_get(VALUES, 7, value, sizeof(value), NULL));
	zassert_str_equal(value, "new");
}

ZTEST(queue, test_a_held_store_delays_the_queue_but_not_its_callers)
{
	fk_records_t *handle;

	zassert_ok(fk_store_lock_records(VALUES, &handle));
	zassert_ok(fk_store_queue_put(VALUES, 7, "", 0, NULL));
	zassert_equal(fk_store_queue_flush(K_MSEC(20)), -ETIMEDOUT);
	zassert_equal(fk_store_get(VALUES, 7, NULL, 0, NULL), -ENOENT);
	fk_store_unlock(VALUES);
	zassert_ok(fk_store_queue_flush(K_FOREVER));
	zassert_ok(fk_store_get(VALUES, 7, NULL, 0, NULL));
}

ZTEST(queue, test_a_full_queue_refuses_and_announces_room)
{
	zassert_ok(fk_store_queue_on_room(LISTENER(ROOM_TAG)));
	for (uint32_t tag = 1; tag <= 4; tag++) {
		zassert_ok(fk_store_queue_append_blob(READINGS, tag, 0, "x", 1, LISTENER(tag)));
	}
	zassert_equal(fk_store_queue_delete(VALUES, 7, LISTENER(5)), -EAGAIN);
	zassert_ok(fk_store_queue_flush(K_FOREVER));
	assert_heard(tags, 1, ROOM_TAG, 2, 3, 4);
	zassert_equal(entries(), 4);
}

static int ticks;

static void sample_in_interrupt(struct k_timer *timer)
{
	const fk_sample_t sample = {3, ticks};

	zassert_true(k_is_in_isr());
	zassert_equal(fk_store_queue_flush(K_NO_WAIT), -EWOULDBLOCK);
	if (fk_store_queue_append(READINGS, ticks, &sample, 1, NULL) == 0 && ++ticks == 100) {
		k_timer_stop(timer);
	}
}

ZTEST(queue, test_an_interrupt_appends)
{
	static K_TIMER_DEFINE(timer, sample_in_interrupt, NULL);
	static struct fk_store_reader reader;
	fk_sample_t sample;
	fk_entry_t entry;

	k_timer_start(&timer, K_MSEC(1), K_MSEC(1));
	while (ticks < 100) {
		k_msleep(10);
	}
	zassert_ok(fk_store_queue_flush(K_FOREVER));
	zassert_ok(fk_store_read_start(READINGS, NULL, &reader));
	for (int tick = 0; tick < 100; tick++) {
		zassert_ok(fk_store_read_next(&reader, &entry, &sample, 1));
		zassert_true(entry.time_ms == tick && sample.value == tick);
	}
	zassert_equal(entries(), 100);
}

ZTEST(queue, test_a_value_is_filled_in_place)
{
	fk_request_t request = {.store = READINGS, .operation = FK_REQUEST_PUT_PROTECTED, .key = 7};
	fk_reservation_t reservation;
	fk_record_t record;
	uint64_t found;
	void *value;

	for (int round = 0; round < 5; round++) {
		zassert_ok(fk_store_queue_reserve(1, &reservation, &value));
		zassert_ok(fk_queue_release(&reservation));
	}
	zassert_ok(fk_store_queue_reserve(sizeof(found), &reservation, &value));
	*(uint64_t *)value = 42;
	zassert_equal(fk_store_queue_commit(&reservation, &request), -ENODEV);
	request.store = VALUES;
	zassert_ok(fk_store_queue_commit(&reservation, &request));
	zassert_ok(fk_store_queue_flush(K_FOREVER));
	zassert_ok(fk_store_get(VALUES, 7, &found, sizeof(found), &record));
	zassert_true(found == 42 && record.is_protected);
}

static void queue_another(int result, uint64_t seq, uint32_t tag, void *context)
{
	zassert_equal(fk_store_queue_flush(K_FOREVER), -EDEADLK);
	zassert_ok(fk_store_queue_delete(VALUES, tag, LISTENER(2)));
}

ZTEST(queue, test_a_listener_may_queue_but_not_flush)
{
	zassert_ok(fk_store_queue_put(VALUES, 7, "", 0, &(fk_listener_t){queue_another, NULL, 7}));
	zassert_ok(fk_store_queue_flush(K_FOREVER));
	zassert_ok(fk_store_queue_flush(K_FOREVER));
	assert_heard(results, 0);
}

ZTEST(queue, test_flush_reports_a_failure_that_nobody_heard)
{
	zassert_ok(fk_store_queue_delete(VALUES, 7, NULL));
	zassert_equal(fk_store_queue_flush(K_FOREVER), -ENOENT);
	zassert_ok(fk_store_queue_flush(K_FOREVER));
}

ZTEST(queue, test_appends_follow_the_rules_of_their_log)
{
	zassert_ok(fk_store_queue_append(READINGS, 5, NULL, 0, LISTENER(1)));
	zassert_ok(fk_store_queue_append(READINGS, 4, NULL, 0, LISTENER(2)));
	zassert_ok(fk_store_queue_flush(K_FOREVER));
	assert_heard(results, 0, DT_PROP(DT_NODELABEL(readings), store_and_forward) ? -ERANGE : 0);
}

static fk_medium_t sound;
static int failures_left;

/* The bytes arrive, but the driver says that they did not. */
static int flaky_program(void *context, uint32_t offset, const void *data, size_t length)
{
	int result = sound.program(context, offset, data, length);

	return failures_left-- > 0 ? -EIO : result;
}

ZTEST(queue, test_an_io_error_is_retried_without_doubling_the_entry)
{
	fk_medium_t *medium = &fk_data(READINGS)->medium;

	sound = *medium;
	medium->program = flaky_program;
	for (int failures = CONFIG_FLASHKEEP_QUEUE_RETRIES; heard.count < 2; failures++) {
		failures_left = failures;
		zassert_ok(fk_store_queue_append_blob(READINGS, 1, 0, "x", 1, LISTENER(1)));
		zassert_ok(fk_store_queue_flush(K_FOREVER));
		zassert_true(heard.count == 2 || entries() == 1);
	}
	*medium = sound;
	assert_heard(results, 0, -EIO);
}

ZTEST(queue, test_bad_requests_are_refused_at_once)
{
	static const fk_sample_t samples[4];

	zassert_equal(fk_store_queue_put(READINGS, 7, "", 0, LISTENER(1)), -ENODEV);
	zassert_equal(fk_store_queue_append(NULL, 0, samples, 1, LISTENER(1)), -ENODEV);
	zassert_equal(fk_store_queue_append(READINGS, 0, samples, 4, LISTENER(1)), -EMSGSIZE);
	zassert_equal(fk_store_queue_put(VALUES, 7, NULL, 1, LISTENER(1)), -EFAULT);
	zassert_ok(fk_store_queue_flush(K_FOREVER));
	zassert_equal(heard.count, 0);
}
