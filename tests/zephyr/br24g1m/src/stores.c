/* The stores of the sensor node shield, through the at24 driver, on one to four emulated chips. */

#include <flashkeep/zephyr.h>
#include <zephyr/ztest.h>

#include "chips.h"

#define SETTINGS_SIZE 4096
#define TWIM_LIMIT    255
#define BLOB_SIZE     900

static const struct device *const measurements = DEVICE_DT_GET(DT_NODELABEL(measurements));
static const struct device *const settings = DEVICE_DT_GET(DT_NODELABEL(settings));

static struct fk_store_reader reader;

static void fit_chips(size_t count)
{
	ARRAY_FOR_EACH(chips, i) {
		fk_br24g1m_emul_connect(chips[i], i < count);
	}
}

static int reboot(void)
{
	int of_settings = fk_store_mount(settings);
	int of_log = fk_store_mount(measurements);

	return of_settings != 0 ? of_settings : of_log;
}

static void start_blank(size_t chip_count)
{
	fk_br24g1m_emul_reset();
	fit_chips(chip_count);
	zassert_ok(reboot());
}

static fk_log_status_t status(void)
{
	fk_log_status_t found = {0};

	zassert_ok(fk_store_log_status(measurements, &found));
	return found;
}

static void assert_spans(size_t chip_count)
{
	zassert_equal(status().blocks * status().block_size,
		      chip_count * FK_BR24G1M_SIZE - SETTINGS_SIZE);
}

static uint32_t total_writes(void)
{
	uint32_t writes = 0;

	ARRAY_FOR_EACH(chips, i) {
		writes += fk_br24g1m_emul_counters(chips[i]).writes;
	}
	return writes;
}

static const uint8_t *blob_of(int number)
{
	static uint8_t blob[BLOB_SIZE];

	ARRAY_FOR_EACH(blob, i) {
		blob[i] = number * 31 + i;
	}
	return blob;
}

/* Entry `number` has that time. A blob takes most of a block, so that few of them fill a chip. */
static int append(int number)
{
	return fk_store_append_blob(measurements, number, 0, blob_of(number), BLOB_SIZE, NULL);
}

static void append_up_to(int end)
{
	for (int number = 0; number < end; number++) {
		zassert_ok(append(number));
	}
}

/* Checks that the log holds intact, consecutive entries from `first`. Returns where they end. */
static int read_from(int first)
{
	static uint8_t found[BLOB_SIZE];
	fk_selection_t selection = FK_SELECTION_ALL;
	fk_entry_t entry;
	int number = first, result;

	selection.from_ms = first;
	zassert_ok(fk_store_read_start(measurements, &selection, &reader));
	while ((result = fk_store_read_next(&reader, &entry, NULL, 0)) == 0) {
		if (entry.kind == FK_ENTRY_GAP) {
			zassert_equal(entry.cause, FK_GAP_INTERRUPTED);
			continue;
		}
		zassert_equal(entry.time_ms, number);
		zassert_ok(fk_store_read_blob(&reader, 0, found, sizeof(found), NULL));
		zassert_mem_equal(found, blob_of(number++), BLOB_SIZE);
	}
	zassert_equal(result, -ENODATA);
	return number;
}

ZTEST(br24g1m_stores, test_first_format_finds_one_to_four_chips)
{
	for (size_t count = 1; count <= ARRAY_SIZE(chips); count++) {
		start_blank(count);
		assert_spans(count);
		append_up_to(3);

		zassert_ok(reboot());
		assert_spans(count);
		zassert_equal(read_from(0), 3);
	}
}

ZTEST(br24g1m_stores, test_log_laps_four_chips_within_the_limits_of_page_and_bus)
{
	int blocks, end;

	start_blank(4);
	blocks = status().blocks;
	end = blocks + 10;
	append_up_to(end);

	zassert_ok(reboot());
	zassert_equal(read_from(end - (blocks - 2)), end);
	ARRAY_FOR_EACH(chips, i) {
		struct fk_br24g1m_emul_counters counters = fk_br24g1m_emul_counters(chips[i]);

		zassert_true(counters.writes > 0 && counters.busy_refusals > 0);
		zassert_equal(counters.wrapped_writes, 0);
		zassert_true(counters.longest_message <= TWIM_LIMIT);
	}
}

ZTEST(br24g1m_stores, test_chip_that_fails_later_is_an_error_and_never_a_format)
{
	uint32_t writes;

	start_blank(4);
	append_up_to(3);
	writes = total_writes();

	ARRAY_FOR_EACH(chips, i) {
		fk_br24g1m_emul_connect(chips[i], false);
		zassert_equal(reboot(), -EIO, "without chip %zu", i);
		zassert_equal(append(3), -EIO);

		fk_br24g1m_emul_connect(chips[i], true);
		zassert_equal(read_from(0), 3);
	}
	zassert_equal(total_writes(), writes);
}

ZTEST(br24g1m_stores, test_chip_that_fails_in_use_loses_nothing)
{
	int number = 0, result;

	start_blank(2);
	fk_br24g1m_emul_connect(chips[1], false);
	while ((result = append(number)) == 0) {
		zassert_true(++number <= FK_BR24G1M_SIZE / BLOB_SIZE, "the log shrank to one chip");
	}
	zassert_equal(result, -EIO);

	fk_br24g1m_emul_connect(chips[1], true);
	zassert_ok(append(number));
	zassert_equal(read_from(0), number + 1);
	zassert_equal(status().bad_blocks, 0);
}

ZTEST(br24g1m_stores, test_added_chip_is_used_only_after_a_format)
{
	start_blank(2);
	append_up_to(3);

	fit_chips(3);
	zassert_ok(reboot());
	assert_spans(2);
	zassert_equal(read_from(0), 3);

	zassert_ok(fk_store_format(measurements));
	zassert_ok(reboot());
	assert_spans(3);
	zassert_equal(read_from(0), 0);
}

ZTEST(br24g1m_stores, test_cut_at_each_write_of_the_first_boot_leaves_a_working_node)
{
	bool was_cut = true;

	for (uint32_t writes = 0; was_cut; writes++) {
		fk_br24g1m_emul_reset();
		fk_br24g1m_emul_cut_after(writes, writes);
		(void)reboot();
		was_cut = fk_br24g1m_emul_is_cut();
		fk_br24g1m_emul_power_on();

		zassert_ok(reboot(), "after a cut in write %u", writes);
		assert_spans(4);
		append_up_to(1);
		zassert_equal(read_from(0), 1);
	}
}

ZTEST(br24g1m_stores, test_cut_at_each_write_of_an_append_loses_nothing_acknowledged)
{
	int acknowledged = 0;

	start_blank(1);
	/* After a cut, an append may first have to clear the block that the cut one opened. */
	for (uint32_t writes = 0; writes < 40; writes++) {
		fk_br24g1m_emul_cut_after(writes, writes);
		while (append(acknowledged) == 0) {
			acknowledged++;
		}
		zassert_true(fk_br24g1m_emul_is_cut());
		fk_br24g1m_emul_power_on();

		zassert_ok(reboot());
		int end = read_from(0);

		zassert_between_inclusive(end, acknowledged, acknowledged + 1);
		acknowledged = end;
	}
	zassert_true(acknowledged > 0);
}

ZTEST(br24g1m_stores, test_cut_right_after_a_call_returns_loses_nothing)
{
	const fk_sample_t sample = {FK_DT_CHANNEL(DT_NODELABEL(temperature)), 21.5f};

	start_blank(1);
	for (uint32_t round = 0; round < 20; round++) {
		uint32_t found = UINT32_MAX;

		zassert_ok(fk_store_append(measurements, round, &sample, 1, NULL));
		fk_br24g1m_emul_cut(round);
		fk_br24g1m_emul_power_on();
		zassert_ok(fk_store_put(settings, 1, &round, sizeof(round)));
		fk_br24g1m_emul_cut(round);
		fk_br24g1m_emul_power_on();

		zassert_ok(reboot());
		zassert_equal(status().entries, round + 1);
		zassert_ok(fk_store_get(settings, 1, &found, sizeof(found), NULL));
		zassert_equal(found, round);
	}
}

ZTEST_SUITE(br24g1m_stores, NULL, NULL, NULL, NULL, NULL);
