#include <flashkeep/zephyr.h>
#include <flashkeep/zephyr_sensor.h>
#include <zephyr/kernel.h>

static const struct device *const measurements = DEVICE_DT_GET(DT_NODELABEL(measurements));
static const struct device *const thermometer = DEVICE_DT_GET(DT_ALIAS(die_temp0));

static int measure(fk_sample_t *sample)
{
	struct sensor_value value = {0};
	int result = sensor_sample_fetch(thermometer);

	if (result == 0) {
		result = sensor_channel_get(thermometer, SENSOR_CHAN_DIE_TEMP, &value);
	}
	*sample = FK_DT_SENSOR_SAMPLE(DT_NODELABEL(temperature), &value);
	return result;
}

/* Takes nothing from RAM, not even the time: the power could have been off since the last call. */
static int wake_up(uint64_t *seq)
{
	fk_log_status_t status;
	fk_sample_t sample;
	int64_t time_ms = 0;
	int result = fk_store_mount(measurements);

	if (result == 0) {
		result = fk_store_log_status(measurements, &status);
	}
	if (result == 0) {
		result = measure(&sample);
	}
	if (result != 0) {
		return result;
	}
	if (status.last_time_ms != FK_NO_TIME) {
		time_ms = status.last_time_ms + CONFIG_SAMPLE_PERIOD_S * MSEC_PER_SEC;
	}
	return fk_store_append(measurements, time_ms, &sample, 1, seq);
}

int main(void)
{
	while (true) {
		uint64_t seq;
		int result = wake_up(&seq);

		if (result == 0) {
			printk("mounted and stored sample %u\n", (unsigned int)seq);
		} else {
			printk("no sample stored: error %d\n", result);
		}
		k_sleep(K_SECONDS(CONFIG_SAMPLE_PERIOD_S));
	}
}
