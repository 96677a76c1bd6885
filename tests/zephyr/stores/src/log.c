#include <zephyr/irq_offload.h>

#include "support.h"

ZTEST_SUITE(log, NULL, NULL, format_stores, NULL, NULL);

static void append_groups(uint32_t first, uint32_t end)
{
	for (uint32_t number = first; number < end; number++) {
		zassert_ok(append_group(READINGS, number, NULL));
	}
}

ZTEST(log, test_groups_survive_a_restart_and_numbers_carry_on)
{
	uint64_t first;
	uint64_t later;

	zassert_true(device_is_ready(READINGS));
	zassert_ok(append_group(READINGS, 0, &first));
	append_groups(1, 20);
	zassert_ok(fk_store_mount(READINGS));
	zassert_ok(append_group(READINGS, 20, &later));
	zassert_equal(later, first + 20);
	assert_groups(READINGS, NULL, 0, 21, 1);
}

ZTEST(log, test_selections)
{
	fk_selection_t by_time = FK_SELECTION_ALL;
	fk_selection_t by_seq = FK_SELECTION_ALL;
	fk_selection_t latest = FK_SELECTION_ALL;

	by_seq.first_seq = next_seq(READINGS) + 95;
	append_groups(0, 100);
	by_time.from_ms = NEW_YEAR_MS + 10 * MINUTE_MS;
	by_time.to_ms = NEW_YEAR_MS + 14 * MINUTE_MS;
	latest.latest = 3;
	latest.newest_first = true;
	assert_groups(READINGS, &by_time, 10, 4, 1);
	assert_groups(READINGS, &by_seq, 95, 5, 1);
	assert_groups(READINGS, &latest, 99, 3, -1);
}

ZTEST(log, test_a_full_log_overwrites_and_tells_the_reader)
{
	const uint32_t total = 1500;
	uint64_t first = next_seq(READINGS);
	fk_log_status_t status;
	fk_entry_t entry;

	append_groups(0, 2);
	zassert_ok(fk_store_read_start(READINGS, NULL, &reader));
	zassert_ok(fk_store_read_next(&reader, &entry, NULL, 0));
	append_groups(2, total);
	zassert_ok(fk_store_log_status(READINGS, &status));
	zassert_ok(fk_store_read_next(&reader, &entry, NULL, 0));
	zassert_equal(entry.kind, FK_ENTRY_GAP);
	zassert_equal(entry.cause, FK_GAP_OVERWRITTEN);
	zassert_equal(entry.seq, first + 1);
	zassert_equal(entry.end_seq, status.first_seq);

	zassert_ok(fk_store_mount(READINGS));
	assert_groups(READINGS, NULL, total - status.entries, status.entries, 1);
	zassert_true(status.entries > 200);
}

ZTEST(log, test_a_batch_is_one_commit)
{
	fk_staged_group_t groups[4];
	fk_sample_t staged[8];
	fk_sample_t samples[2];
	static fk_batch_t batch;
	uint64_t first;

	zassert_ok(fk_batch_init(&batch, groups, 4, staged, 8));
	for (uint32_t number = 0; number < 4; number++) {
		make_group(number, samples);
		zassert_ok(fk_batch_push(&batch, NEW_YEAR_MS + number * MINUTE_MS, samples, 2));
	}
	zassert_ok(fk_store_commit(READINGS, &batch, &first));
	zassert_equal(next_seq(READINGS), first + 4);
	assert_groups(READINGS, NULL, 0, 4, 1);
}

ZTEST(log, test_a_blob_is_read_in_parts)
{
	char part[8];
	fk_entry_t entry;
	size_t length;

	zassert_ok(fk_store_append_blob(READINGS, NEW_YEAR_MS, 200, "door opened", 11, NULL));
	zassert_ok(fk_store_read_start(READINGS, NULL, &reader));
	zassert_ok(fk_store_read_next(&reader, &entry, NULL, 0));
	zassert_true(entry.kind == FK_ENTRY_BLOB && entry.tag == 200 && entry.length == 11);
	zassert_ok(fk_store_read_blob(&reader, 5, part, sizeof(part), &length));
	zassert_equal(length, 6);
	zassert_mem_equal(part, "opened", 6);
}

ZTEST(log, test_only_a_blank_medium_is_formatted_unasked)
{
	make_blank(READINGS);
	scribble(READINGS, 0, DT_PROP(DT_NODELABEL(readings), size), 0x5A);
	zassert_equal(fk_store_mount(READINGS), -EILSEQ);
	zassert_equal(append_group(READINGS, 0, NULL), -EILSEQ);

	make_blank(READINGS);
	append_groups(0, 1);
	assert_groups(READINGS, NULL, 0, 1, 1);
}

ZTEST(log, test_no_auto_format_leaves_even_a_blank_medium)
{
	make_blank(OUTBOX);
	zassert_equal(fk_store_mount(OUTBOX), -ENOMSG);
	zassert_equal(append_group(OUTBOX, 0, NULL), -ENOMSG);
	zassert_ok(fk_store_format(OUTBOX));
	zassert_ok(append_group(OUTBOX, 0, NULL));
}

ZTEST(log, test_channel_names_are_kept_in_the_record_store)
{
	const char expected[] = "level\0m\0\1";
	fk_record_t record;
	char value[16];

	zassert_ok(fk_store_format(BOOKKEEPING));
	zassert_ok(append_group(OUTBOX, 0, NULL));
	zassert_ok(fk_store_get(BOOKKEEPING, 0xFFFF0003, value, sizeof(value), &record));
	zassert_equal(record.length, sizeof(expected) - 1);
	zassert_mem_equal(value, expected, record.length);
}

static void append_in_interrupt(const void *result)
{
	*(int *)result = append_group(READINGS, 0, NULL);
}

ZTEST(log, test_bad_calls_store_nothing)
{
	const fk_sample_t five[] = {{0, 1}, {1, 1}, {2, 1}, {3, 1}, {4, 1}};
	const fk_sample_t twice[] = {{7, 1}, {7, 2}};
	const struct device other_device = {.name = "other"};
	int result;

	zassert_equal(fk_store_append(READINGS, 0, five, 5, NULL), -ENOBUFS);
	zassert_equal(fk_store_append(READINGS, 0, twice, 2, NULL), -EINVAL);
	zassert_equal(fk_store_append(READINGS, 0, NULL, 1, NULL), -EFAULT);
	zassert_equal(fk_store_append(VALUES, 0, five, 1, NULL), -ENODEV);
	zassert_equal(fk_store_append(NULL, 0, five, 1, NULL), -ENODEV);
	zassert_equal(fk_store_mount(&other_device), -ENODEV);
	irq_offload(append_in_interrupt, &result);
	zassert_equal(result, -EWOULDBLOCK);
	assert_groups(READINGS, NULL, 0, 0, 1);
}
