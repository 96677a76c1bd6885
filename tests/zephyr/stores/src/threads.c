/* Writers of different priorities and a reader, all at once. */

#include <zephyr/settings/settings.h>

#include "support.h"

#define ROUNDS 120

ZTEST_SUITE(threads, NULL, NULL, format_stores, NULL, NULL);

static void write_rounds(void *identity, void *unused1, void *unused2)
{
	uint32_t writer = POINTER_TO_UINT(identity);

	for (uint32_t round = 0; round < ROUNDS; round++) {
		uint32_t pair[2] = {round, ~round};

		zassert_ok(append_group(READINGS, writer * ROUNDS + round, NULL));
		zassert_ok(fk_store_put(VALUES, round % 3, pair, sizeof(pair)));
		k_usleep(100 + 170 * writer);
	}
}

static void assert_whole_value(uint32_t key)
{
	uint32_t pair[2];
	int result = fk_store_get(VALUES, key, pair, sizeof(pair), NULL);

	zassert_true(result == -ENOENT || (result == 0 && pair[0] == ~pair[1]));
}

ZTEST(threads, test_a_reader_follows_two_writers)
{
	uint32_t rounds[WRITERS] = {0};
	uint64_t seq = next_seq(READINGS);
	uint64_t end = seq + WRITERS * ROUNDS;

	zassert_ok(fk_store_read_start(READINGS, NULL, &reader));
	k_thread_priority_set(k_current_get(), K_PRIO_PREEMPT(5));
	for (uint32_t writer = 0; writer < WRITERS; writer++) {
		start_writer(writer, write_rounds);
	}
	while (seq < end) {
		fk_sample_t samples[2];
		fk_entry_t entry;
		int result = fk_store_read_next(&reader, &entry, samples, 2);

		assert_whole_value(seq % 3);
		if (result == -ENODATA) {
			k_usleep(50);
			continue;
		}
		zassert_ok(result);
		zassert_equal(entry.seq, seq++);

		uint32_t number = assert_group(&entry, samples);

		zassert_equal(number % ROUNDS, rounds[number / ROUNDS]++);
	}
	for (uint32_t writer = 0; writer < WRITERS; writer++) {
		zassert_ok(join_writer(writer));
	}
}

ZTEST(threads, test_a_lent_handle_keeps_writers_waiting)
{
	uint64_t seq = next_seq(READINGS);
	fk_log_t *log;

	zassert_ok(fk_store_lock_log(READINGS, &log));
	start_writer(0, write_rounds);
	k_msleep(50);
	zassert_equal(next_seq(READINGS), seq);
	fk_store_unlock(READINGS);
	zassert_ok(join_writer(0));
	assert_groups(READINGS, NULL, 0, ROUNDS, 1);
}

static void save_setting(void *unused1, void *unused2, void *unused3)
{
	zassert_ok(settings_save_one("other", "1", 1));
}

static void save_under_a_loan(void *unused1, void *unused2, void *unused3)
{
	fk_records_t *records;

	zassert_ok(fk_store_lock_records(VALUES, &records));
	start_writer(1, save_setting);
	k_msleep(50);
	zassert_ok(settings_save_one("mine", "2", 1));
	fk_store_unlock(VALUES);
}

ZTEST(threads, test_settings_work_under_a_lent_handle_while_another_save_waits)
{
	zassert_ok(settings_subsys_init());
	start_writer(0, save_under_a_loan);
	zassert_ok(join_writer(0), "deadlock");
	zassert_ok(join_writer(1));
	zassert_equal(settings_get_val_len("mine"), 1);
	zassert_equal(settings_get_val_len("other"), 1);
}
