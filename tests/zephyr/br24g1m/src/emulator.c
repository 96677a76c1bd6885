/* The faults that only the emulator can stage. */

#include <zephyr/drivers/eeprom.h>
#include <zephyr/drivers/i2c.h>
#include <zephyr/ztest.h>

#include "chips.h"

static const struct device *const eeprom = DEVICE_DT_GET(DT_NODELABEL(fk_eeprom0));
static const struct i2c_dt_spec bus = I2C_DT_SPEC_GET(DT_NODELABEL(fk_eeprom0));

ZTEST(br24g1m_emulator, test_write_returns_before_it_is_durable_and_a_read_waits)
{
	int64_t start = k_uptime_ticks();
	uint8_t found;

	zassert_ok(eeprom_write(eeprom, 7, "x", 1));
	zassert_equal(fk_br24g1m_emul_cells(chips[0])[7], 0xFF);

	zassert_ok(eeprom_read(eeprom, 0, &found, 1));
	zassert_true(k_ticks_to_us_ceil64(k_uptime_ticks() - start) >= 3500);
	zassert_true(fk_br24g1m_emul_counters(chips[0]).busy_refusals > 0);

	fk_br24g1m_emul_cut(1);
	zassert_equal(fk_br24g1m_emul_cells(chips[0])[7], 'x');
}

ZTEST(br24g1m_emulator, test_cut_damages_only_the_units_that_the_write_touches)
{
	uint8_t *cells = fk_br24g1m_emul_cells(chips[0]);
	int old = 0, new = 0, neighbour_hit = 0;

	for (uint32_t seed = 0; seed < 200; seed++) {
		memset(cells, '.', 16);
		fk_br24g1m_emul_power_on();
		zassert_ok(eeprom_write(eeprom, 6, "abcd", 4));
		fk_br24g1m_emul_cut(seed);

		zassert_mem_equal(&cells[0], "....", 4);
		zassert_mem_equal(&cells[12], "....", 4);
		old += memcmp(&cells[4], "........", 8) == 0;
		new += memcmp(&cells[4], "..abcd..", 8) == 0;
		neighbour_hit += cells[4] != '.';
	}
	zassert_true(old > 0 && new > 0 && neighbour_hit > 0, "%d %d %d", old, new, neighbour_hit);
}

ZTEST(br24g1m_emulator, test_planned_cut_silences_every_chip_until_power_returns)
{
	char found;

	fk_br24g1m_emul_cut_after(1, 1);
	zassert_ok(eeprom_write(eeprom, 0, "a", 1));
	zassert_false(fk_br24g1m_emul_is_cut());
	zassert_ok(eeprom_write(eeprom, 8, "b", 1));
	zassert_true(fk_br24g1m_emul_is_cut());

	ARRAY_FOR_EACH(chips, i) {
		zassert_equal(eeprom_read(chips[i]->dev, 0, &found, 1), -EIO);
	}
	fk_br24g1m_emul_power_on();
	zassert_ok(eeprom_read(eeprom, 0, &found, 1));
	zassert_equal(found, 'a');
}

ZTEST(br24g1m_emulator, test_disconnected_chip_keeps_its_own_contents)
{
	char found;

	zassert_ok(eeprom_write(chips[2]->dev, 0, "2", 1));
	fk_br24g1m_emul_connect(chips[2], false);
	zassert_equal(eeprom_read(chips[2]->dev, 0, &found, 1), -EIO);
	zassert_ok(eeprom_read(chips[3]->dev, 0, &found, 1));
	zassert_equal((uint8_t)found, 0xFF);

	fk_br24g1m_emul_connect(chips[2], true);
	zassert_ok(eeprom_read(chips[2]->dev, 0, &found, 1));
	zassert_equal(found, '2');
}

ZTEST(br24g1m_emulator, test_counters_see_a_wrapped_write)
{
	const uint8_t to_the_end[] = {0x00, 0xFE, 1, 2};
	const uint8_t past_the_end[] = {0x00, 0xFE, 1, 2, 3};
	struct fk_br24g1m_emul_counters counters;

	zassert_ok(i2c_write_dt(&bus, to_the_end, sizeof(to_the_end)));
	k_msleep(5);
	zassert_ok(i2c_write_dt(&bus, past_the_end, sizeof(past_the_end)));

	counters = fk_br24g1m_emul_counters(chips[0]);
	zassert_equal(counters.writes, 2);
	zassert_equal(counters.wrapped_writes, 1);
	zassert_equal(counters.longest_message, sizeof(past_the_end));
}

static void reset_chips(void *fixture)
{
	fk_br24g1m_emul_reset();
}

ZTEST_SUITE(br24g1m_emulator, NULL, NULL, reset_chips, reset_chips, NULL);
