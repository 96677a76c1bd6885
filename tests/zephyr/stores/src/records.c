#include "support.h"

ZTEST_SUITE(records, NULL, NULL, format_stores, NULL, NULL);

static int put_number(uint32_t key, uint32_t number)
{
	const uint32_t value[16] = {number};

	return fk_store_put(VALUES, key, value, sizeof(value));
}

static uint32_t get_number(uint32_t key)
{
	uint32_t value[16];

	zassert_ok(fk_store_get(VALUES, key, value, sizeof(value), NULL));
	return value[0];
}

ZTEST(records, test_put_get_and_delete_across_restarts)
{
	fk_record_t record;
	char value[8];

	zassert_ok(fk_store_put(VALUES, 1, "hello", 5));
	zassert_ok(fk_store_put(VALUES, 2, NULL, 0));
	zassert_ok(fk_store_mount(VALUES));
	zassert_ok(fk_store_get(VALUES, 1, value, sizeof(value), &record));
	zassert_equal(record.length, 5);
	zassert_mem_equal(value, "hello", 5);
	zassert_equal(fk_store_get(VALUES, 1, value, 4, NULL), -ENOBUFS);
	zassert_equal(fk_store_get(BOOKKEEPING, 1, value, sizeof(value), NULL), -ENOENT);

	zassert_ok(fk_store_delete(VALUES, 1));
	zassert_ok(fk_store_mount(VALUES));
	zassert_equal(fk_store_get(VALUES, 1, value, sizeof(value), NULL), -ENOENT);
	zassert_equal(fk_store_delete(VALUES, 1), -ENOENT);
	zassert_ok(fk_store_get(VALUES, 2, NULL, 0, NULL));
}

ZTEST(records, test_updates_compact_with_more_keys_than_the_index_has)
{
	fk_records_status_t before;
	fk_records_status_t after;

	zassert_ok(fk_store_records_status(VALUES, &before));
	for (uint32_t update = 0; update < 12 * 14; update++) {
		zassert_ok(put_number(update % 12, update));
	}
	zassert_ok(fk_store_mount(VALUES));
	for (uint32_t key = 0; key < 12; key++) {
		zassert_equal(get_number(key), 12 * 13 + key);
	}
	zassert_ok(fk_store_records_status(VALUES, &after));
	zassert_equal(after.records, 12);
	zassert_true(after.blocks_opened >= before.blocks_opened + after.blocks);
}

ZTEST(records, test_a_full_store_still_replaces_and_deletes)
{
	uint8_t value[200] = {0};
	uint32_t key = 0;
	int result;

	while ((result = fk_store_put(VALUES, key, value, sizeof(value))) == 0) {
		key++;
	}
	zassert_equal(result, -ENOSPC);
	value[0] = 1;
	zassert_ok(fk_store_put(VALUES, 0, value, sizeof(value)));
	zassert_ok(fk_store_delete(VALUES, 1));
	zassert_ok(fk_store_put(VALUES, key, value, sizeof(value)));
}

ZTEST(records, test_a_transaction_and_a_filtered_listing)
{
	const fk_change_t changes[] = {
		{.key = 0x102, .action = FK_CHANGE_PUT, .value = "b", .length = 1},
		{.key = 0x201, .action = FK_CHANGE_PUT, .value = "x", .length = 1},
		{.key = 0x101, .action = FK_CHANGE_PUT, .value = "a", .length = 1},
		{.key = 0x100, .action = FK_CHANGE_DELETE},
	};
	uint64_t token = FK_TOKEN_START;
	fk_record_t record;

	zassert_ok(put_number(0x100, 1));
	zassert_ok(fk_store_transact(VALUES, changes, ARRAY_SIZE(changes)));
	zassert_ok(fk_store_next_record(VALUES, 0xF00, 0x100, &token, &record));
	zassert_equal(record.key, 0x102);
	zassert_ok(fk_store_next_record(VALUES, 0xF00, 0x100, &token, &record));
	zassert_equal(record.key, 0x101);
	zassert_equal(fk_store_next_record(VALUES, 0xF00, 0x100, &token, &record), -ENODATA);
}

#if DT_NODE_EXISTS(DT_NODELABEL(misfit)) && defined(CONFIG_FLASH_HAS_EXPLICIT_ERASE)
ZTEST(records, test_blocks_that_split_an_erase_page_are_refused)
{
	const struct device *misfit = DEVICE_DT_GET(DT_NODELABEL(misfit));

	zassert_equal(fk_store_mount(misfit), -EINVAL);
	zassert_equal(fk_store_format(misfit), -EINVAL);
	zassert_equal(fk_store_put(misfit, 1, "", 0), -EINVAL);
}
#endif

ZTEST(records, test_a_reset_through_the_handle_locks_until_the_next_mount)
{
	const uint32_t serial = 1234;
	fk_records_t *records;

	zassert_ok(fk_store_lock_records(VALUES, &records));
	zassert_ok(put_number(1, 1));
	zassert_ok(fk_records_put_protected(records, 2, &serial, sizeof(serial)));
	zassert_ok(fk_records_reset(records, true));
	fk_store_unlock(VALUES);

	zassert_equal(put_number(3, 3), -EACCES);
	zassert_ok(fk_store_mount(VALUES));
	zassert_equal(fk_store_delete(VALUES, 1), -ENOENT);
	zassert_equal(get_number(2), serial);
	zassert_ok(put_number(3, 3));
}
