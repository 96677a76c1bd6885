/* Keeps a log's chip count in its record store, and its channels' names for an export. */

#include <string.h>

#include <zephyr/logging/log.h>

#include "devices/devices.h"

LOG_MODULE_DECLARE(flashkeep, CONFIG_FLASHKEEP_LOG_LEVEL);

#define CHANNEL_NAME_KEY 0xFFFF0000
#define CHIP_COUNT_KEY   0xFFFF0200
/* check_stores.py limits a name with its unit to this. */
#define MAX_CHANNEL_TEXT 60

static int save(const struct device *log, uint32_t key, const void *value, size_t length)
{
	return FK_CALL_RECORDS(fk_config(log)->record_store, fk_records_put_protected, key, value,
			       length);
}

int fk_load_chip_count(const struct device *log, uint8_t *count)
{
	int result = FK_CALL_RECORDS(fk_config(log)->record_store, fk_records_get, CHIP_COUNT_KEY,
				     count, 1, NULL);

	return result == FK_ERR_NOT_FOUND ? 0 : result;
}

/* The name, a zero and the unit; then a zero and the decimals, if there are any. */
static int save_name(const struct device *log, const struct fk_channel_name *channel)
{
	uint8_t value[MAX_CHANNEL_TEXT + 3];
	size_t name_size = strlen(channel->name) + 1;
	size_t length = name_size + strlen(channel->unit);

	memcpy(value, channel->name, name_size);
	memcpy(&value[name_size], channel->unit, length - name_size);
	if (channel->decimals >= 0) {
		value[length++] = 0;
		value[length++] = channel->decimals;
	}
	return save(log, CHANNEL_NAME_KEY | channel->channel, value, length);
}

int fk_save_description(const struct device *log)
{
	const struct fk_store_config *config = fk_config(log);
	int result = 0;

	if (IS_ENABLED(CONFIG_EEPROM) && fk_data(log)->chip_count != 0) {
		result = save(log, CHIP_COUNT_KEY, &fk_data(log)->chip_count, 1);
	}
	for (size_t index = 0; result == 0 && index < config->name_count; index++) {
		result = save_name(log, &config->names[index]);
	}
	/* That is no reason to refuse measurements. */
	if (result != 0) {
		LOG_WRN("%s: cannot save its description: %s", log->name, fk_strerror(result));
	}
	return 0;
}
