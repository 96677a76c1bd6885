#include <flashkeep/zephyr_sensor.h>

#define MILLION     1000000
/* Every integer up to this is a float. */
#define EXACT_LIMIT (1 << 24)

float fk_sensor_value_to_float(const struct sensor_value *value, unsigned int decimals)
{
	int64_t whole = (int64_t)value->val1 + value->val2 / MILLION;
	int32_t millionths = value->val2 % MILLION;
	bool negative = whole < 0 || (whole == 0 && millionths < 0);
	int32_t scale = 1;

	for (unsigned int place = 0; place < MIN(decimals, 6); place++) {
		scale *= 10;
	}
	if (negative) {
		whole = -whole;
		millionths = -millionths;
	}
	/* Some drivers give the two parts different signs. */
	if (millionths < 0) {
		whole--;
		millionths += MILLION;
	}

	int32_t step = MILLION / scale;
	int32_t fraction = (millionths + step / 2) / step;

	while (scale > 1 && fraction % 10 == 0) {
		fraction /= 10;
		scale /= 10;
	}

	int64_t digits = whole * scale + fraction;
	float magnitude = digits <= EXACT_LIMIT
				  ? (float)(int32_t)digits / (float)scale
				  : (float)(uint32_t)whole + (float)fraction / (float)scale;

	/* Minus zero is no short decimal. */
	return negative && digits != 0 ? -magnitude : magnitude;
}
