/* Power cuts in the flash under littlefs. */

#include <zephyr/sys/byteorder.h>

#include "volume.h"

ZTEST_SUITE(archive_cuts, NULL, NULL, start_afresh, check_stack, NULL);

ZTEST(archive_cuts, test_an_acknowledged_insert_survives)
{
	static uint32_t values[200];
	uint32_t count = 0, cuts = 0;

	for (unsigned int round = 0; count < 150; round++) {
		cut_after(round % 37, round % 2);
		while (count < 150 && insert(START + count * 7 * MINUTE, count) == 0) {
			count++;
		}
		cuts += reboot();

		size_t found = read_values(DATABASE, values, ARRAY_SIZE(values));

		zassert_true(found == count || found == count + 1);
		count = found;
	}
	assert_counts_up(DATABASE, 0, 150);
	zassert_true(cuts > 30);
}

ZTEST(archive_cuts, test_an_update_is_whole_or_absent)
{
	uint32_t values[20], value = 10;
	uint8_t payload[4];
	int result = -EIO;

	for (uint32_t index = 0; index < ARRAY_SIZE(values); index++) {
		zassert_ok(insert(START + index * MINUTE, index));
	}
	for (uint32_t round = 0; result != 0; round++) {
		sys_put_be32(100 + round, payload);
		cut_after(round / 2, round % 2);
		result = fk_store_archive_update(&archive, START + 10 * MINUTE, 0, 0, payload, 4);
		zassert_equal(reboot(), result != 0);
		zassert_equal(read_values(DATABASE, values, 20), 20);
		zassert_true(values[10] == 100 + round || (values[10] == value && result != 0));
		value = values[10];
	}
	zassert_true(value > 110);
}

ZTEST(archive_cuts, test_a_move_to_another_volume_is_finished_without_duplicates)
{
	unsigned int round = 0;

	for (uint32_t index = 0; index < 12; index++) {
		zassert_ok(insert(START + index / 3 * 9 * HOUR, index));
	}
	do {
		cut_after(round / 2, round % 2);
		round++;
		fk_store_archive_move_days(&archive, INT64_MAX, OTHER_DATABASE, NULL);
	} while (reboot());
	assert_counts_up(OTHER_DATABASE, 0, 12);
	assert_counts_up(DATABASE, 0, 0);
	zassert_true(round > 10);
}

ZTEST(archive_cuts, test_a_drain_neither_loses_nor_repeats)
{
	uint32_t count = 0, present = 0;
	fk_archive_drained_t sums;
	uint8_t blob[4];

	for (unsigned int round = 0; round < 12; round++) {
		for (unsigned int index = 0; index < 11; index++, count++) {
			sys_put_be32(count, blob);
			zassert_ok(fk_store_append_blob(READINGS, START + count * 2 * MINUTE, 0,
							blob, sizeof(blob), NULL));
		}
		unsigned int programs = 0;

		do {
			cut_after(programs++, round % 3 == 0);
			fk_store_archive_drain(&archive, READINGS, 1, &sums);
			present += sums.present;
		} while (reboot());
	}
	zassert_ok(fk_store_archive_drain(&archive, READINGS, 1, &sums));
	zassert_true(!sums.more && sums.lost == 0);
	assert_counts_up(DATABASE, 0, count);
	zassert_true(present > 0, "no cut fell between the file and the cursor");
}
