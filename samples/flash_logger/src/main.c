#include <string.h>

#include <flashkeep/zephyr_forward.h>
#include <flashkeep/zephyr_sensor.h>
#include <zephyr/logging/log.h>

#include "upload.h"
#include "wall_clock.h"

LOG_MODULE_REGISTER(flash_logger, LOG_LEVEL_INF);

#define READING_PERIOD      K_MINUTES(10)
#define READINGS_PER_UPLOAD 6
#define DAY_MS              (24LL * 60 * 60 * MSEC_PER_SEC)

static const struct device *const events = DEVICE_DT_GET(DT_NODELABEL(events));
static const struct device *const thermometer = DEVICE_DT_GET(DT_ALIAS(die_temp0));

static void check(const char *action, int result)
{
	if (result != 0) {
		LOG_ERR("cannot %s: %d", action, result);
	}
}

static int log_event(const char *json)
{
	return fk_store_append_blob(events, wall_clock_now(), FK_TAG_JSON, json, strlen(json),
				    NULL);
}

static int log_reading(void)
{
	struct sensor_value value;
	char number[FK_TEXT_SIZE];
	char json[48 + FK_TEXT_SIZE];
	int result = sensor_sample_fetch(thermometer);

	if (result == 0) {
		result = sensor_channel_get(thermometer, SENSOR_CHAN_DIE_TEMP, &value);
	}
	if (result != 0) {
		return result;
	}
	fk_format_value(fk_sensor_value_to_float(&value, 2), number, sizeof(number));
	snprintk(json, sizeof(json), "{\"event\":\"reading\",\"temperature\":%s}", number);
	return log_event(json);
}

static int list_days(void)
{
	fk_day_t day;
	int result = fk_store_next_day(events, INT32_MIN, &day);

	for (; result == 0; result = fk_store_next_day(events, day.day + 1, &day)) {
		char date[FK_TEXT_SIZE];

		fk_format_time(day.day * DAY_MS, DATE_STYLE_ISO, date, sizeof(date));
		date[strlen("YYYY-MM-DD")] = '\0';
		LOG_INF("%s: %u events, %s", date, day.entries,
			day.pushed == day.entries ? "pushed" : "waiting");
	}
	return result == -ENODATA ? 0 : result;
}

static int collect_garbage(void)
{
	uint32_t blocks;
	int result = fk_store_gc(events, wall_clock_now(), &blocks);

	if (result == 0) {
		LOG_INF("gc freed %u blocks", blocks);
	}
	return result;
}

int main(void)
{
	static const fk_identity_t identity = {.model = "flash_logger",
					       .flash_model = "MX25R6435F"};
	static K_TIMER_DEFINE(next_reading, NULL, NULL);
	int32_t tidied_day = INT32_MIN;
	fk_identity_t stored;

	/* One that was set from the shell stays. */
	if (fk_store_identity(events, &stored) == 0 && stored.model[0] == '\0') {
		check("store the identity", fk_store_set_identity(events, &identity));
	}
	check("resume the clock", wall_clock_resume(events));
	check("log the boot", log_event("{\"event\":\"boot\"}"));

	k_timer_start(&next_reading, READING_PERIOD, READING_PERIOD);
	for (uint32_t readings = 0;; readings++) {
		int32_t today = fk_day_of(wall_clock_now());

		check("log a reading", log_reading());
		if (readings % READINGS_PER_UPLOAD == 0) {
			check("upload", upload_events(events));
		}
		if (today != tidied_day) {
			tidied_day = today;
			check("collect garbage", collect_garbage());
			check("list the days", list_days());
		}
		/* An erase takes up to 384 ms on this chip: do it now, not in the next append. */
		check("prepare a block", fk_store_prepare(events));
		k_timer_status_sync(&next_reading);
	}
}
