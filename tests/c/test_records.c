/* The record store through the C ABI, used well and badly. */

#include <string.h>

#include "support/check.h"
#include "support/chip.h"

static uint8_t bytes[4 * 1024];
static struct chip chip;
static fk_records_t store;
static fk_index_entry_t key_index[4];
static int callbacks;

static void boot(void)
{
	CHECK_OK(fk_records_init(&store, &chip.medium, key_index, COUNT_OF(key_index)));
	CHECK_OK(fk_records_mount_or_format(&store));
}

static void start(void)
{
	chip_init_flash(&chip, bytes, sizeof(bytes));
	boot();
}

static int put(uint32_t key, const char *text)
{
	return fk_records_put(&store, key, text, strlen(text));
}

static fk_record_t expect(uint32_t key, const char *text)
{
	fk_record_t record;
	char value[32];

	CHECK_OK(fk_records_get(&store, key, value, sizeof(value), &record));
	CHECK(record.key == key && record.length == strlen(text) && !record.damaged);
	CHECK(memcmp(value, text, record.length) == 0);
	return record;
}

static void expect_none(uint32_t key)
{
	CHECK_RESULT(fk_records_read(&store, key, 0, NULL, 0, NULL), FK_ERR_NOT_FOUND);
}

static void values_survive_a_reboot(void)
{
	chip_init_eeprom(&chip, bytes, sizeof(bytes));
	boot();
	CHECK_OK(fk_records_create(&store, 1, "old", 3));
	CHECK_RESULT(fk_records_create(&store, 1, "new", 3), FK_ERR_ALREADY_EXISTS);

	uint32_t version = expect(1, "old").version;

	CHECK_OK(fk_records_replace(&store, 1, "newer", 5));
	CHECK_RESULT(fk_records_replace(&store, 2, "x", 1), FK_ERR_NOT_FOUND);
	CHECK_OK(fk_records_put(&store, UINT32_MAX, NULL, 0));
	CHECK_OK(put(3, "gone"));
	CHECK_OK(fk_records_delete(&store, 3));
	CHECK_OK(fk_records_init(&store, &chip.medium, NULL, 0));
	CHECK_OK(fk_records_mount(&store));
	CHECK(expect(1, "newer").version == version + 1);
	expect(UINT32_MAX, "");
	expect_none(3);
	CHECK_OK(fk_records_format(&store));
	expect_none(1);
}

static void a_value_is_read_in_parts(void)
{
	fk_record_t record = {.length = 77};
	char part[4];

	start();
	CHECK_OK(put(1, "0123456789"));
	CHECK_RESULT(fk_records_get(&store, 1, part, sizeof(part), &record),
		     FK_ERR_BUFFER_TOO_SMALL);
	CHECK(record.length == 77);
	CHECK_OK(fk_records_read(&store, 1, 3, part, sizeof(part), &record));
	CHECK(record.length == 10 && memcmp(part, "3456", 4) == 0);
}

static void keys_are_listed_by_pattern_in_the_order_written(void)
{
	const uint32_t matches[] = {0x105, 0x101, 0x1FF};
	uint64_t token = FK_TOKEN_START;
	fk_record_t record;
	uint32_t count;

	start();
	for (size_t i = 0; i < COUNT_OF(matches); i++) {
		CHECK_OK(put(matches[i], "in"));
		CHECK_OK(put(matches[i] + 0x100, "out"));
	}
	for (size_t i = 0; i < COUNT_OF(matches); i++) {
		CHECK_OK(fk_records_next(&store, 0xFF00, 0x100, &token, &record));
		CHECK(record.key == matches[i]);
	}
	CHECK_RESULT(fk_records_next(&store, 0xFF00, 0x100, &token, &record), FK_ERR_END);
	CHECK_OK(fk_records_count(&store, 0xFF00, 0x100, &count));
	CHECK(count == 3);
}

static void keys_are_listed_in_their_own_order(void)
{
	uint64_t token = 3;
	fk_record_t record;

	start();
	CHECK_OK(put(UINT32_MAX, "last"));
	CHECK_OK(put(2, "too low"));
	CHECK_OK(put(7, "first"));
	CHECK_OK(fk_records_next_by_key(&store, 0, 0, &token, &record));
	CHECK(record.key == 7 && record.length == 5);
	CHECK_OK(fk_records_next_by_key(&store, 0, 0, &token, &record));
	CHECK(record.key == UINT32_MAX);
	CHECK_RESULT(fk_records_next_by_key(&store, 0, 0, &token, &record), FK_ERR_END);
}

static void a_transaction_is_all_or_nothing(void)
{
	fk_change_t changes[] = {
		{.key = 1, .action = FK_CHANGE_DELETE},
		{.key = 2, .action = FK_CHANGE_PUT, .value = "two", .length = 3},
		{.key = 3, .action = FK_CHANGE_PUT_PROTECTED, .value = NULL, .length = 5},
	};

	start();
	CHECK_OK(put(1, "one"));
	CHECK_RESULT(fk_records_transact(&store, changes, 3), FK_ERR_BAD_POINTER);
	changes[2].value = "three";
	changes[1].action = 0;
	CHECK_RESULT(fk_records_transact(&store, changes, 3), FK_ERR_INVALID_ARGUMENT);
	changes[1].action = FK_CHANGE_PUT;
	chip.programs_until_cut = 1;
	CHECK_RESULT(fk_records_transact(&store, changes, 3), FK_ERR_IO);
	chip.failure = 0;
	expect(1, "one");
	expect_none(2);

	CHECK_OK(fk_records_transact(&store, changes, 3));
	expect_none(1);
	CHECK(!expect(2, "two").is_protected && expect(3, "three").is_protected);
}

static void a_reset_keeps_protected_records_and_locks(void)
{
	start();
	CHECK_OK(fk_records_put_protected(&store, 1, "serial", 6));
	CHECK_OK(put(2, "user"));
	CHECK_OK(fk_records_reset(&store, true));
	CHECK_RESULT(put(2, "again"), FK_ERR_LOCKED);
	boot();
	expect(1, "serial");
	expect_none(2);
	CHECK_OK(put(2, "again"));
}

static void compaction_can_be_paused_and_run_ahead(void)
{
	fk_records_status_t status;
	bool worked = true;
	int result = FK_OK;

	start();
	CHECK_OK(fk_records_set_paused(&store, true));
	for (uint32_t i = 0; i < 1000 && result == FK_OK; i++) {
		result = fk_records_put(&store, i % 8, &i, sizeof(i));
	}
	CHECK_RESULT(result, FK_ERR_PAUSED);
	CHECK_OK(fk_records_set_paused(&store, false));
	for (int steps = 0; worked; steps++) {
		CHECK(steps < 100);
		CHECK_OK(fk_records_compact_step(&store, &worked));
	}
	CHECK_OK(fk_records_set_paused(&store, true));
	CHECK_OK(put(0, "fits"));
	CHECK_OK(fk_records_status(&store, &status));
	CHECK(status.records == 8 && status.blocks == 4 && status.block_size == 1024);
	CHECK(status.live_bytes < status.capacity_bytes && status.damaged == 0);
	CHECK_RESULT(fk_records_put(&store, 0, bytes, status.max_value + 1), FK_ERR_TOO_LARGE);
}

static void calls_that_need_a_mount_give(fk_records_t *records, int expected)
{
	const fk_change_t change = {.key = 1, .action = FK_CHANGE_DELETE};
	uint64_t token = FK_TOKEN_START;
	fk_records_status_t status;
	fk_record_t record;
	uint32_t word = 0;

	CHECK_RESULT(fk_records_get(records, 1, &word, 4, NULL), expected);
	CHECK_RESULT(fk_records_read(records, 1, 0, &word, 4, NULL), expected);
	CHECK_RESULT(fk_records_put(records, 1, &word, 4), expected);
	CHECK_RESULT(fk_records_put_protected(records, 1, &word, 4), expected);
	CHECK_RESULT(fk_records_create(records, 1, &word, 4), expected);
	CHECK_RESULT(fk_records_replace(records, 1, &word, 4), expected);
	CHECK_RESULT(fk_records_delete(records, 1), expected);
	CHECK_RESULT(fk_records_transact(records, &change, 1), expected);
	CHECK_RESULT(fk_records_next(records, 0, 0, &token, &record), expected);
	CHECK_RESULT(fk_records_next_by_key(records, 0, 0, &token, &record), expected);
	CHECK_RESULT(fk_records_count(records, 0, 0, &word), expected);
	CHECK_RESULT(fk_records_compact_step(records, NULL), expected);
	CHECK_RESULT(fk_records_reset(records, false), expected);
	CHECK_RESULT(fk_records_status(records, &status), expected);
}

static void all_calls_give(fk_records_t *records, int expected)
{
	calls_that_need_a_mount_give(records, expected);
	CHECK_RESULT(fk_records_mount(records), expected);
	CHECK_RESULT(fk_records_format(records), expected);
	CHECK_RESULT(fk_records_mount_or_format(records), expected);
	CHECK_RESULT(fk_records_set_paused(records, true), expected);
}

static void bad_handles_and_pointers_are_refused(void)
{
	static fk_records_t copy;
	fk_record_t record;

	start();
	chip.programs = 0;
	all_calls_give(NULL, FK_ERR_BAD_POINTER);
	all_calls_give(misaligned(&store), FK_ERR_BAD_POINTER);
	all_calls_give(&copy, FK_ERR_NOT_INITIALIZED);
	copy = store;
	all_calls_give(&copy, FK_ERR_NOT_INITIALIZED);
	CHECK_RESULT(fk_records_put(&store, 1, NULL, 1), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_records_put(&store, 1, "x", (size_t)-1), FK_ERR_INVALID_ARGUMENT);
	CHECK_RESULT(fk_records_get(&store, 1, NULL, 1, NULL), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_records_get(&store, 1, NULL, 0, misaligned(&record)), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_records_next(&store, 0, 0, NULL, &record), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_records_init(&store, &chip.medium, NULL, 1), FK_ERR_BAD_POINTER);
	CHECK_OK(fk_records_init(&store, &chip.medium, NULL, 0));
	calls_that_need_a_mount_give(&store, FK_ERR_NOT_MOUNTED);
	CHECK(chip.programs == 0);
}

static void call_the_store_again(void)
{
	all_calls_give(&store, FK_ERR_BUSY);
	CHECK_RESULT(fk_records_init(&store, &chip.medium, NULL, 0), FK_ERR_BUSY);
	callbacks++;
}

static void a_callback_cannot_enter_its_store(void)
{
	start();
	chip.on_call = call_the_store_again;
	CHECK_OK(put(1, "outer"));
	expect(1, "outer");
	CHECK(callbacks > 0);
}

int main(void)
{
	RUN(values_survive_a_reboot);
	RUN(a_value_is_read_in_parts);
	RUN(keys_are_listed_by_pattern_in_the_order_written);
	RUN(keys_are_listed_in_their_own_order);
	RUN(a_transaction_is_all_or_nothing);
	RUN(a_reset_keeps_protected_records_and_locks);
	RUN(compaction_can_be_paused_and_run_ahead);
	RUN(bad_handles_and_pointers_are_refused);
	RUN(a_callback_cannot_enter_its_store);
	return check_summary();
}
