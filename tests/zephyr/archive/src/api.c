/* The archive's functions on littlefs. */

#include <zephyr/fs/fs.h>
#include <zephyr/irq_offload.h>
#include <zephyr/sys/byteorder.h>

#include "volume.h"

ZTEST_SUITE(archive_api, NULL, NULL, start_afresh, check_stack, NULL);

ZTEST(archive_api, test_records_roll_hourly_and_survive_a_boot)
{
	static struct fs_dirent file;
	fk_archive_condition_t found;

	for (uint32_t index = 0; index < 50; index++) {
		zassert_ok(insert(START + index * 20 * MINUTE, index));
	}
	zassert_ok(fk_store_archive_finish_hour(&archive));
	reboot();
	assert_counts_up(DATABASE, 0, 50);
	zassert_ok(fs_stat(DATABASE "/40045/levels/20200421/00.mpd", &file));
	zassert_equal(file.size, 138 + 3 * 21);
	zassert_ok(fk_store_archive_check(&archive, false, &found));
	zassert_true(found.files == 17 && found.records == 50 && found.stale_counts == 0);
}

ZTEST(archive_api, test_a_torn_tail_is_cut_off)
{
	static struct fs_file_t file;

	zassert_ok(insert(START, 0));
	fs_file_t_init(&file);
	zassert_ok(
		fs_open(&file, DATABASE "/40045/levels/20200420/11.mpd", FS_O_WRITE | FS_O_APPEND));
	zassert_equal(fs_write(&file, "\x93\xD6\xFF", 3), 3);
	zassert_ok(fs_close(&file));
	assert_counts_up(DATABASE, 0, 1);
	zassert_ok(insert(START, 1));
	assert_counts_up(DATABASE, 0, 2);
}

ZTEST(archive_api, test_a_full_disk_loses_nothing_and_pruning_makes_room)
{
	static uint8_t payload[2000];
	fk_archive_usage_t removed;
	uint32_t count = 0;
	int result;

	do {
		sys_put_be32(count, &payload[sizeof(payload) - 4]);
		result = fk_store_archive_insert(&archive, START + count * 10 * MINUTE, 0, payload,
						 sizeof(payload));
	} while (result == 0 && ++count < 200);
	zassert_equal(result, -ENOSPC);
	zassert_equal(fk_store_archive_update(&archive, START, 0, 0, "", 0), -ENOSPC);
	reboot();
	assert_counts_up(DATABASE, 0, count);
	zassert_ok(fk_store_archive_prune(&archive, START + 2 * HOUR, UINT64_MAX, &removed));
	zassert_equal(removed.files, 2);
	zassert_ok(insert(START + count * 10 * MINUTE, count));
	assert_counts_up(DATABASE, 12, count + 1 - 12);
}

ZTEST(archive_api, test_days_move_within_a_volume_and_to_another)
{
	fk_archive_usage_t usage;

	for (uint32_t index = 0; index < 8; index++) {
		zassert_ok(insert(START + index * 12 * HOUR, index));
	}
	zassert_equal(fk_store_archive_move_days(&archive, INT64_MAX, "/lfs/./db", NULL), -EINVAL);
	zassert_ok(fk_store_archive_move_days(&archive, START + DAY, "/lfs/old", NULL));
	zassert_ok(fk_store_archive_move_days(&archive, START + 3 * DAY, OTHER_DATABASE, &usage));
	zassert_equal(usage.files, 4);
	assert_counts_up("/lfs/old", 0, 2);
	assert_counts_up(OTHER_DATABASE, 2, 4);
	assert_counts_up(DATABASE, 6, 2);
	zassert_ok(fk_store_archive_usage(&archive, &usage));
	zassert_equal(usage.from_ms, START + 3 * DAY);
}

#define WRITES 90

static K_THREAD_STACK_DEFINE(writer_stack, 6144);

/* Each value comes after a record that is deleted again, which moves the value within its file. */
static void write_and_delete(void *first, void *second, void *third)
{
	for (uint32_t index = 0; index < WRITES; index++) {
		int64_t time_ms = START + index * 2 * MINUTE;

		zassert_ok(insert(time_ms, UINT32_MAX));
		zassert_ok(insert(time_ms, index));
		k_msleep(1);
		zassert_ok(fk_store_archive_delete(&archive, time_ms, 0, 0));
	}
}

ZTEST(archive_api, test_a_reader_follows_a_writer_in_another_thread)
{
	static fk_archive_reader_t reader;
	static struct k_thread writer;
	fk_archive_item_t item;
	uint8_t payload[5];

	zassert_ok(fk_store_archive_select(&reader, DATABASE, "40045", "levels", 0, INT64_MAX));
	k_thread_create(&writer, writer_stack, K_THREAD_STACK_SIZEOF(writer_stack),
			write_and_delete, NULL, NULL, NULL, K_PRIO_PREEMPT(1), 0, K_NO_WAIT);
	for (uint32_t next = 0; next < WRITES; k_msleep(1)) {
		int result = fk_store_archive_next(&reader, payload, sizeof(payload), &item);

		zassert_true(result == -ENODATA || (result == 0 && item.damage == 0));
		if (result == 0 && sys_get_be32(&payload[1]) != UINT32_MAX) {
			zassert_equal(sys_get_be32(&payload[1]), next++);
		}
	}
	zassert_ok(k_thread_join(&writer, K_FOREVER));
	assert_counts_up(DATABASE, 0, WRITES);
}

static void insert_in_interrupt(const void *result)
{
	*(int *)result = insert(START, 0);
}

ZTEST(archive_api, test_misuse_is_refused)
{
	static fk_archive_t other;
	int result = 0;

	irq_offload(insert_in_interrupt, &result);
	zassert_equal(result, -EWOULDBLOCK);
	zassert_equal(fk_store_archive_init(&other, DATABASE, "..", "levels"), -EINVAL);
	zassert_ok(fk_store_archive_init(&other, "/absent/db", "40045", "levels"));
	zassert_equal(fk_store_archive_insert(&other, START, 0, "", 0), -ENOENT);
	zassert_equal(fk_store_archive_drain(&archive, READINGS, FK_MAX_CURSORS, NULL), -EINVAL);
}
