/* A MuMo node's measurements move to another EEPROM while the power keeps failing. */

#include <string.h>

#include <zephyr/sys/byteorder.h>
#include <zephyr/ztest.h>

#include <flashkeep/br24g1m_emul.h>
#include <flashkeep/zephyr_legacy.h>

#define GROUPS     600
#define CHANNELS   3
#define GROUP_SIZE (1 + 4 + 5 * CHANNELS + 1)
#define FIRST_TIME 1700000000U

/* Where format 2 keeps its offsets and its groups. */
#define OLDEST_AT 128
#define NEXT_AT   132
#define GROUPS_AT 4096

static const struct device *const migration = DEVICE_DT_GET(DT_NODELABEL(mumo));
static const struct device *const measurements = DEVICE_DT_GET(DT_NODELABEL(measurements));
static const struct device *const settings = DEVICE_DT_GET(DT_NODELABEL(settings));
static const struct emul *const old_chip = EMUL_DT_GET(DT_NODELABEL(old_eeprom));

static uint32_t time_of(int group)
{
	return FIRST_TIME + 600 * group;
}

static fk_sample_t sample_of(int group, int index)
{
	return (fk_sample_t){FK_CHANNEL(2, index), (float)(group * 7 % 300 + index) / 10};
}

static void write_old_store(void)
{
	uint8_t *cells = fk_br24g1m_emul_cells(old_chip);

	for (int group = 0; group < GROUPS; group++) {
		uint8_t *bytes = &cells[GROUPS_AT + group * GROUP_SIZE];
		uint8_t check = 0;

		bytes[0] = CHANNELS;
		sys_put_le32(time_of(group), &bytes[1]);
		for (int index = 0; index < CHANNELS; index++) {
			fk_sample_t sample = sample_of(group, index);

			bytes[5 + 5 * index] = sample.channel;
			memcpy(&bytes[6 + 5 * index], &sample.value, sizeof(sample.value));
		}
		for (int index = 0; index < GROUP_SIZE - 1; index++) {
			check ^= bytes[index];
		}
		bytes[GROUP_SIZE - 1] = check;
	}
	sys_put_le32(0, &cells[OLDEST_AT]);
	sys_put_le32(GROUPS * GROUP_SIZE, &cells[NEXT_AT]);
}

static size_t stack_used(void)
{
	size_t unused;

	/* native_sim runs threads on the host's stacks, where this means nothing. */
	zassert_ok(k_thread_stack_space_get(k_current_get(), &unused));
	return CONFIG_ZTEST_STACK_SIZE - unused;
}

static void reboot(void)
{
	fk_br24g1m_emul_power_on();
	zassert_ok(fk_store_mount(settings));
	zassert_ok(fk_store_mount(measurements));
}

static void assert_log_holds_each_group_once(void)
{
	static struct fk_store_reader reader;
	fk_sample_t samples[CHANNELS];
	fk_entry_t entry;
	int group = 0;
	int result;

	zassert_ok(fk_store_read_start(measurements, NULL, &reader));
	while ((result = fk_store_read_next(&reader, &entry, samples, CHANNELS)) == 0) {
		if (entry.kind != FK_ENTRY_GROUP) {
			continue;
		}
		zassert_equal(entry.time_ms, time_of(group) * INT64_C(1000));
		zassert_equal(entry.length, CHANNELS);
		for (int index = 0; index < CHANNELS; index++) {
			zassert_equal(samples[index].channel, sample_of(group, index).channel);
			zassert_equal(samples[index].value, sample_of(group, index).value);
		}
		group++;
	}
	zassert_equal(result, -ENODATA);
	zassert_equal(group, GROUPS);
}

ZTEST(migration, test_groups_move_once_across_power_cuts)
{
	fk_migration_report_t report;
	uint32_t cuts = 0;
	int result;

	write_old_store();
	do {
		fk_br24g1m_emul_cut_after(cuts * 7 % 37, cuts);
		result = fk_store_migrate(migration, &report);
		zassert_equal(result, fk_br24g1m_emul_is_cut() ? -EIO : 0);
		reboot();
	} while (result != 0 && ++cuts < GROUPS);

	TC_PRINT("finished after %u cuts, on %zu bytes of stack\n", cuts, stack_used());
	zassert_ok(result);
	zassert_true(cuts >= 5);
	zassert_equal(report.items, GROUPS);
	zassert_equal(fk_br24g1m_emul_counters(old_chip).writes, 0);

	fk_br24g1m_emul_connect(old_chip, false);
	zassert_ok(fk_store_migrate(migration, &report), "it must not need the old chip again");
	zassert_true(report.finished);
	assert_log_holds_each_group_once();
}

ZTEST(migration, test_only_a_migration_is_accepted)
{
	zassert_equal(fk_store_migrate(NULL, NULL), -ENODEV);
	zassert_equal(fk_store_migrate(measurements, NULL), -ENODEV);
}

ZTEST_SUITE(migration, NULL, NULL, NULL, NULL, NULL);
