/* What flashkeep assumes of a BR24G1M. Runs on the emulator and, unchanged, on a real chip. */

#include <zephyr/drivers/eeprom.h>
#include <zephyr/drivers/i2c.h>
#include <zephyr/ztest.h>

#define HALF 0x10000

static const struct device *const eeprom = DEVICE_DT_GET(DT_NODELABEL(fk_eeprom0));
static const struct i2c_dt_spec bus = I2C_DT_SPEC_GET(DT_NODELABEL(fk_eeprom0));

static void assert_holds(off_t offset, const char *expected)
{
	char found[16];

	zassert_ok(eeprom_read(eeprom, offset, found, strlen(expected)));
	zassert_mem_equal(found, expected, strlen(expected), "at 0x%lx", (long)offset);
}

static void store(off_t offset, const char *text)
{
	zassert_ok(eeprom_write(eeprom, offset, text, strlen(text)));
	assert_holds(offset, text);
}

static int read_directly(uint16_t address, uint16_t offset, void *data, size_t length)
{
	const uint8_t pointer[] = {offset >> 8, offset & 0xFF};

	return i2c_write_read(bus.bus, address, pointer, sizeof(pointer), data, length);
}

ZTEST(br24g1m_chip, test_upper_half_answers_on_the_next_address)
{
	char found[5];

	store(0x2000, "lower");
	store(HALF + 0x2000, "upper");

	zassert_ok(read_directly(bus.addr, 0x2000, found, sizeof(found)));
	zassert_mem_equal(found, "lower", sizeof(found));
	zassert_ok(read_directly(bus.addr + 1, 0x2000, found, sizeof(found)));
	zassert_mem_equal(found, "upper", sizeof(found));
}

ZTEST(br24g1m_chip, test_write_wraps_within_its_page)
{
	const uint8_t write[] = {0x20, 0xFE, 'a', 'b', 'c', 'd'};

	store(0x2000, "....");
	store(0x20FC, "........");

	zassert_ok(i2c_write_dt(&bus, write, sizeof(write)));

	assert_holds(0x20FC, "..ab....");
	assert_holds(0x2000, "cd..");
}

ZTEST(br24g1m_chip, test_driver_splits_at_pages_and_halves)
{
	store(0x20FC, "two pages");
	store(HALF - 4, "two halves");
	assert_holds(HALF, "halves");
}

ZTEST(br24g1m_chip, test_chip_is_deaf_during_a_write_cycle)
{
	char found;

	zassert_ok(eeprom_write(eeprom, 0x2000, "x", 1));
	zassert_not_ok(read_directly(bus.addr, 0x2000, &found, 1));
	zassert_not_ok(read_directly(bus.addr + 1, 0x2000, &found, 1));

	k_msleep(6);
	zassert_ok(read_directly(bus.addr, 0x2000, &found, 1));
	zassert_equal(found, 'x');
}

/* A blank chip is formatted at the next boot; one with leftovers could be taken for foreign. */
static void blank_what_was_used(void *fixture)
{
	static const off_t places[] = {0x2000, 0x20FC, HALF - 4, HALF + 0x2000};
	uint8_t blank[16];

	memset(blank, 0xFF, sizeof(blank));
	ARRAY_FOR_EACH(places, i) {
		zassert_ok(eeprom_write(eeprom, places[i], blank, sizeof(blank)));
	}
	assert_holds(0x2000, "\xFF");
}

ZTEST_SUITE(br24g1m_chip, NULL, NULL, NULL, blank_what_was_used, NULL);
