/* Quantities that fall due together are stored as one group. */

#include <flashkeep/zephyr_sensor.h>
#include <zephyr/logging/log.h>
#include <zephyr/settings/settings.h>

#include "node.h"
#include "wall_clock.h"

LOG_MODULE_DECLARE(sensor_node, LOG_LEVEL_INF);

#define SETTING "period"

/* `label` is that of the log's channel in devicetree, and starts the alias of its sensor. */
#define QUANTITY(label, sensor_channel, default_period_s)                                          \
	{                                                                                          \
		.name = #label, .sensor = DEVICE_DT_GET(DT_ALIAS(label##_sensor)),                 \
		.kind = sensor_channel, .channel = FK_DT_CHANNEL(DT_NODELABEL(label)),             \
		.decimals = FK_DT_DECIMALS(DT_NODELABEL(label)), .period_s = default_period_s,     \
	}

static struct quantity {
	const char *name;
	const struct device *sensor;
	enum sensor_channel kind;
	uint8_t channel;
	uint8_t decimals;
	uint32_t period_s;
	/* Seconds of uptime. */
	uint32_t read_at_s;
	bool was_read;
} quantities[] = {
	QUANTITY(temperature, SENSOR_CHAN_AMBIENT_TEMP, 10 * SEC_PER_MIN),
	QUANTITY(humidity, SENSOR_CHAN_HUMIDITY, 10 * SEC_PER_MIN),
	QUANTITY(light, SENSOR_CHAN_LIGHT, 5 * SEC_PER_MIN),
	QUANTITY(co2, SENSOR_CHAN_CO2, 30 * SEC_PER_MIN),
	QUANTITY(battery, SENSOR_CHAN_VOLTAGE, SEC_PER_DAY),
};

static K_SEM_DEFINE(period_changed, 0, 1);

/* Readings fall on multiples of their period, so that the quantities share their times. */
static int64_t due_s(const struct quantity *quantity)
{
	uint32_t period_s = quantity->period_s;

	if (period_s == 0) {
		return INT64_MAX;
	}
	return quantity->was_read ? (quantity->read_at_s / period_s + 1LL) * period_s : 0;
}

static int measure(const struct quantity *quantity, fk_sample_t *sample)
{
	struct sensor_value value;
	int result = sensor_sample_fetch(quantity->sensor);

	if (result == 0) {
		result = sensor_channel_get(quantity->sensor, quantity->kind, &value);
	}
	if (result != 0) {
		LOG_ERR("cannot measure %s: %d", quantity->name, result);
		return result;
	}
	sample->channel = quantity->channel;
	sample->value = fk_sensor_value_to_float(&value, quantity->decimals);
	return 0;
}

static void store_what_is_due(void)
{
	fk_sample_t samples[ARRAY_SIZE(quantities)];
	uint32_t now_s = k_uptime_seconds();
	int64_t time_ms = wall_clock_now();
	size_t count = 0;
	uint64_t seq;

	ARRAY_FOR_EACH_PTR(quantities, quantity) {
		if (due_s(quantity) <= now_s) {
			quantity->read_at_s = now_s;
			quantity->was_read = true;
			count += measure(quantity, &samples[count]) == 0;
		}
	}
	if (count == 0) {
		return;
	}

	int result = fk_store_append(measurements, time_ms, samples, count, &seq);

	if (result == 0) {
		LOG_INF("stored %zu readings as seq %u", count, (unsigned int)seq);
	} else if (result == -ERANGE) {
		LOG_ERR("the log distrusts the clock; set it with `clock TIME`");
	} else {
		LOG_ERR("cannot store the readings: %d", result);
	}
}

void sampling_run(void)
{
	while (true) {
		int64_t next_s = k_uptime_seconds() + SEC_PER_DAY;

		store_what_is_due();
		ARRAY_FOR_EACH_PTR(quantities, quantity) {
			next_s = MIN(next_s, due_s(quantity));
		}
		(void)k_sem_take(&period_changed, K_TIMEOUT_ABS_MS(next_s * MSEC_PER_SEC));
	}
}

const char *sampling_describe(size_t index, uint32_t *period_s)
{
	if (index >= ARRAY_SIZE(quantities)) {
		return NULL;
	}
	*period_s = quantities[index].period_s;
	return quantities[index].name;
}

int sampling_set_period(size_t index, uint32_t period_s)
{
	char name[SETTINGS_MAX_NAME_LEN];

	snprintk(name, sizeof(name), SETTING "/%s", quantities[index].name);

	int result = settings_save_one(name, &period_s, sizeof(period_s));

	if (result == 0) {
		quantities[index].period_s = period_s;
		k_sem_give(&period_changed);
	}
	return result;
}

static int load_period(const char *name, size_t length, settings_read_cb read, void *source)
{
	ARRAY_FOR_EACH_PTR(quantities, quantity) {
		if (settings_name_steq(name, quantity->name, NULL) &&
		    length == sizeof(quantity->period_s)) {
			ssize_t result = read(source, &quantity->period_s, length);

			return MIN(result, 0);
		}
	}
	return -ENOENT;
}

SETTINGS_STATIC_HANDLER_DEFINE(periods, SETTING, NULL, load_period, NULL, NULL);
