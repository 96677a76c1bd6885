/* Loading settings over a bus that fails. */

#include <stdlib.h>

#include <zephyr/settings/settings.h>

#include "chips.h"

#define COUNT 8
#define ALL   BIT_MASK(COUNT)

/* A bit for each setting whose handler got the right value. */
static uint32_t loaded;

static int set(const char *name, size_t length, settings_read_cb read, void *source)
{
	uint32_t bit = BIT(atoi(name));
	uint32_t value;

	if (read(source, &value, sizeof(value)) == sizeof(value)) {
		zassert_equal(value, ~bit);
		zassert_false(loaded & bit, "%s came twice", name);
		loaded |= bit;
	}
	return 0;
}

SETTINGS_STATIC_HANDLER_DEFINE(bit, "bit", NULL, set, NULL, NULL);

static void save_all(void *fixture)
{
	start_blank(fixture);
	zassert_ok(settings_subsys_init());
	for (uint32_t number = 0; number < COUNT; number++) {
		char name[] = {'b', 'i', 't', '/', '0' + number, 0};
		uint32_t value = ~(uint32_t)BIT(number);

		zassert_ok(settings_save_one(name, &value, sizeof(value)));
	}
	(void)fk_store_settings_error();
}

ZTEST_SUITE(settings, NULL, NULL, save_all, NULL, NULL);

/* Returns how many reads the load made. */
static uint32_t load(uint32_t spared, uint32_t failures)
{
	chips[0].failures = 0;
	zassert_ok(fk_store_mount(VALUES));
	chips[0].spared = spared;
	chips[0].failures = failures;
	chips[0].reads = loaded = 0;
	zassert_ok(settings_load());
	return chips[0].reads;
}

ZTEST(settings, test_a_failed_read_costs_no_setting)
{
	uint32_t reads = load(0, 0);

	zassert_true(reads > 0);
	for (uint32_t spared = 0; spared < reads; spared++) {
		for (uint32_t failures = 1; failures <= 2; failures++) {
			load(spared, failures);
			zassert_equal(loaded, ALL, "at read %u", spared);
			zassert_ok(fk_store_settings_error());
		}
	}
}

ZTEST(settings, test_a_longer_fault_costs_one_setting_and_is_told)
{
	uint32_t reads = load(0, 0);
	uint32_t incomplete = 0;

	for (uint32_t spared = 0; spared < reads; spared++) {
		load(spared, 4);
		zassert_true(POPCOUNT(loaded) >= COUNT - 1, "at read %u", spared);
		zassert_equal(fk_store_settings_error(), loaded == ALL ? 0 : -EIO);
		incomplete += loaded != ALL;
	}
	zassert_true(incomplete > 0);
}

ZTEST(settings, test_a_dead_bus_is_told_once_even_after_a_good_load)
{
	load(0, UINT32_MAX);
	zassert_equal(loaded, 0);
	load(0, 0);
	zassert_equal(loaded, ALL);
	zassert_equal(fk_store_settings_error(), -EIO);
	zassert_ok(fk_store_settings_error());
}

ZTEST(settings, test_a_name_that_does_not_fit_is_told)
{
	char name[CONFIG_FLASHKEEP_SETTINGS_NAME_MAX + 2] = "";
	fk_records_t *records;

	memset(name, 'n', sizeof(name) - 1);
	zassert_ok(fk_store_lock_records(VALUES, &records));
	zassert_ok(fk_settings_save(records, name, "x", 1));
	fk_store_unlock(VALUES);
	load(0, 0);
	zassert_equal(loaded, ALL);
	zassert_equal(fk_store_settings_error(), -ENOBUFS);
}
