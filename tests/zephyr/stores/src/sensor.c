#include <flashkeep/zephyr_sensor.h>

#include "support.h"

ZTEST_SUITE(sensor, NULL, NULL, NULL, NULL, NULL);

ZTEST(sensor, test_readings_become_the_float_of_their_decimal_text)
{
	for (int32_t hundredths = -4000; hundredths <= 8500; hundredths += 7) {
		struct sensor_value value = {hundredths / 100, hundredths % 100 * 10000};
		char text[16];
		float expected;

		snprintk(text, sizeof(text), "%de-2", hundredths);
		zassert_ok(fk_parse_value(text, &expected));
		zassert_true(fk_sensor_value_to_float(&value, 6) == expected, "%s", text);
	}
}

ZTEST(sensor, test_rounding_and_odd_readings)
{
	static const struct {
		struct sensor_value value;
		unsigned int decimals;
		float expected;
	} cases[] = {
		{{21, 345000}, 2, 21.35f},        {{-21, -345000}, 2, -21.35f},
		{{9, 999999}, 3, 10.0f},          {{0, -400}, 2, 0.0f},
		{{-2, 250000}, 2, -1.75f},        {{1, 2500000}, 9, 3.5f},
		{{101325, 500000}, 6, 101325.5f}, {{INT32_MIN, -999999}, 0, -2147483648.0f},
	};

	ARRAY_FOR_EACH(cases, index) {
		float value = fk_sensor_value_to_float(&cases[index].value, cases[index].decimals);

		zassert_mem_equal(&value, &cases[index].expected, sizeof(value), "case %zu", index);
	}
}

ZTEST(sensor, test_devicetree_gives_the_channel_and_the_decimals)
{
	const struct sensor_value value = {21, 348000};
	fk_sample_t sample = FK_DT_SENSOR_SAMPLE(DT_NODELABEL(temperature), &value);

	zassert_equal(sample.channel, FK_CHANNEL(0, 0));
	zassert_true(sample.value == 21.35f);
}
