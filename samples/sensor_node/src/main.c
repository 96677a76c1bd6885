#include <zephyr/logging/log.h>
#include <zephyr/settings/settings.h>

#include "node.h"
#include "wall_clock.h"

LOG_MODULE_REGISTER(sensor_node, LOG_LEVEL_INF);

const struct device *const measurements = DEVICE_DT_GET(DT_NODELABEL(measurements));

int main(void)
{
	int result = settings_subsys_init();

	if (result == 0) {
		result = settings_load();
	}
	if (result != 0) {
		LOG_ERR("cannot load the settings: %d", result);
	}
	result = wall_clock_resume(measurements);
	if (result != 0) {
		LOG_ERR("cannot resume the clock: %d", result);
	}
	sampling_run();
}
