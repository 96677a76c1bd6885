/* Each quantity swings between two plausible values, with more digits than are worth keeping. */

#define DT_DRV_COMPAT flashkeep_generated_sensor

#include <stdlib.h>

#include <zephyr/drivers/sensor.h>

#if DT_HAS_COMPAT_STATUS_OKAY(DT_DRV_COMPAT)

#define HALF_SWING_S 3607

static const struct swing {
	enum sensor_channel quantity;
	int32_t low_milli, high_milli;
} swings[] = {
	{SENSOR_CHAN_AMBIENT_TEMP, 19000, 24000}, {SENSOR_CHAN_DIE_TEMP, 21000, 26000},
	{SENSOR_CHAN_HUMIDITY, 35000, 55000},     {SENSOR_CHAN_LIGHT, 0, 600000},
	{SENSOR_CHAN_CO2, 420000, 1100000},       {SENSOR_CHAN_VOLTAGE, 2950, 3050},
};

static int32_t phase_s;

static int fetch(const struct device *sensor, enum sensor_channel quantity)
{
	phase_s = abs((int32_t)(k_uptime_seconds() % (2 * HALF_SWING_S)) - HALF_SWING_S);
	return 0;
}

static int get(const struct device *sensor, enum sensor_channel quantity,
	       struct sensor_value *value)
{
	ARRAY_FOR_EACH_PTR(swings, swing) {
		int64_t low = swing->low_milli * 1000LL, high = swing->high_milli * 1000LL;

		if (swing->quantity == quantity) {
			return sensor_value_from_micro(value,
						       low + (high - low) * phase_s / HALF_SWING_S);
		}
	}
	return -ENOTSUP;
}

static DEVICE_API(sensor, api) = {.sample_fetch = fetch, .channel_get = get};

SENSOR_DEVICE_DT_INST_DEFINE(0, NULL, NULL, NULL, NULL, POST_KERNEL, CONFIG_SENSOR_INIT_PRIORITY,
			     &api);

#endif
