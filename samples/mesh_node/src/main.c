#include <flashkeep/zephyr.h>
#include <flashkeep/zephyr_sensor.h>
#include <zephyr/logging/log.h>

#include "mesh.h"
#include "wall_clock.h"

LOG_MODULE_REGISTER(mesh_node, LOG_LEVEL_INF);

#define PERIOD K_MINUTES(10)

static const struct device *const history = DEVICE_DT_GET(DT_NODELABEL(history));
static const struct device *const thermometer = DEVICE_DT_GET(DT_ALIAS(die_temp0));

static int log_temperature(void)
{
	struct sensor_value value;
	fk_sample_t sample;
	int result = sensor_sample_fetch(thermometer);

	if (result == 0) {
		result = sensor_channel_get(thermometer, SENSOR_CHAN_DIE_TEMP, &value);
	}
	if (result != 0) {
		return result;
	}
	sample = FK_DT_SENSOR_SAMPLE(DT_NODELABEL(temperature), &value);
	return fk_store_append(history, wall_clock_now(), &sample, 1, NULL);
}

int main(void)
{
	int result = wall_clock_resume(history);

	if (result != 0) {
		LOG_ERR("cannot mount the history: %d", result);
	}
	result = mesh_start();
	if (result != 0) {
		LOG_ERR("cannot start the mesh: %d", result);
	}
	while (true) {
		result = log_temperature();
		if (result != 0) {
			LOG_ERR("cannot log the temperature: %d", result);
		}
		k_sleep(PERIOD);
	}
}
