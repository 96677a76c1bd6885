/* SPI has no acknowledgement, so neither an absent chip nor a lost write shows as an error. */

#include "chips.h"

ZTEST_SUITE(fitted, NULL, NULL, start_blank, NULL, NULL);

static const uint8_t idle_levels[] = {0x00, 0xFF};

static void assert_spans(uint32_t chip_count)
{
	fk_log_status_t status;

	zassert_ok(fk_store_log_status(READINGS, &status));
	zassert_equal(status.blocks * status.block_size,
		      chip_count * CHIP_SIZE - DT_PROP(DT_NODELABEL(readings), offset));
}

ZTEST(fitted, test_an_absent_chip_is_not_counted)
{
	ARRAY_FOR_EACH_PTR(idle_levels, level) {
		chips[2].absent = true;
		chips[2].idle_level = *level;
		memset(chips[0].cells, 0xFF, CHIP_SIZE);
		memset(chips[1].cells, 0xFF, CHIP_SIZE);
		zassert_ok(fk_store_mount(VALUES));
		zassert_ok(fk_store_mount(READINGS));
		assert_spans(2);
		zassert_ok(fk_store_format(READINGS));
		assert_spans(2);
	}
}

ZTEST(fitted, test_a_chip_that_falls_silent_is_an_error)
{
	ARRAY_FOR_EACH_PTR(idle_levels, level) {
		chips[1].absent = true;
		chips[1].idle_level = *level;
		zassert_equal(fk_store_mount(READINGS), -EIO);
		chips[1].absent = false;
		zassert_ok(fk_store_mount(READINGS));
		assert_spans(3);
	}
}

ZTEST(fitted, test_chips_full_of_zeros_are_foreign_until_a_format_counts_them)
{
	ARRAY_FOR_EACH_PTR(chips, chip) {
		memset(chip->cells, 0, CHIP_SIZE);
	}
	zassert_ok(fk_store_format(VALUES));
	zassert_equal(fk_store_mount(READINGS), -EILSEQ);
	zassert_equal(chips[1].cells[0], 0, "a mount does not write");
	zassert_ok(fk_store_format(READINGS));
	zassert_ok(fk_store_mount(READINGS));
	assert_spans(3);
}

ZTEST(fitted, test_a_log_behind_a_write_protect_pin_checks_every_byte)
{
	static struct fk_store_reader reader;
	uint8_t blob[100] = {0};
	fk_entry_t entry;

	/* In the middle of a page, which the blob covers. */
	chips[3].stuck = 0x68;

	int result = fk_store_append_blob(GUARDED, 0, 0, blob, sizeof(blob), NULL);

	if (result != 0) {
		zassert_equal(result, -EIO);
		return;
	}
	zassert_ok(fk_store_mount(GUARDED));
	zassert_ok(fk_store_read_start(GUARDED, NULL, &reader));
	do {
		zassert_ok(fk_store_read_next(&reader, &entry, NULL, 0), "the blob is lost");
	} while (entry.kind != FK_ENTRY_BLOB);
}
