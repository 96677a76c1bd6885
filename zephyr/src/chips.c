/*
 * A log on as many chips as were fitted when it was formatted.
 *
 * Block headers tell the size too, but all of them may lie on a chip that has gone silent, and the
 * rest would then look blank. So the count is also kept in the log's record store.
 */

#include <zephyr/logging/log.h>

#include "store.h"

LOG_MODULE_DECLARE(flashkeep, CONFIG_FLASHKEEP_LOG_LEVEL);

#define CHIP_COUNT_KEY 0xFFFF0200

/* How many of the first `most` chips answer, up to the first that does not. */
static uint8_t count_answering(const struct device *log, uint8_t most)
{
	const fk_medium_t *chips = fk_config(log)->chips;
	uint8_t count = 0;
	uint8_t byte;

	while (count < most && fk_eeprom_read(chips[count].context, 0, &byte, 1) == 0) {
		count++;
	}
	return count;
}

/* Leaves `count` alone if none was saved. */
static int load_count(const struct device *log, uint8_t *count)
{
	const struct device *store = fk_config(log)->record_store;
	int result = fk_store_enter(store, FK_STORE_RECORDS);

	if (result != 0) {
		return result;
	}
	result = fk_records_get(fk_config(store)->records, CHIP_COUNT_KEY, count, 1, NULL);
	return fk_store_leave(store, result == FK_ERR_NOT_FOUND ? 0 : result);
}

int fk_save_chip_count(const struct device *log)
{
	return fk_save_protected(log, CHIP_COUNT_KEY, &fk_data(log)->chip_count, 1);
}

static int mount_on(const struct device *log, uint8_t count)
{
	fk_data(log)->chip_count = count;
	return fk_mount_log(log);
}

/* Finds the count that the headers were written with. Chips may have been added since. */
static int mount_by_headers(const struct device *log)
{
	uint8_t count = count_answering(log, fk_config(log)->chip_count);
	int result = count > 0 ? mount_on(log, count) : FK_ERR_IO;

	while (result == FK_ERR_OTHER_GEOMETRY && count > 1) {
		int fewer = mount_on(log, --count);

		/* That a part is blank is no reason to format the whole. */
		if (fewer == 0 || fewer == FK_ERR_IO) {
			result = fewer;
		}
	}
	return result;
}

int fk_mount_fitted(const struct device *log)
{
	uint8_t saved = 0;
	int loaded = load_count(log, &saved);
	int result;

	if (saved > fk_config(log)->chip_count) {
		return FK_ERR_OTHER_GEOMETRY;
	}
	if (saved > 0) {
		uint8_t answering = count_answering(log, saved);

		if (answering < saved) {
			LOG_ERR("%s: chip %u of %u does not answer", log->name, answering + 1,
				saved);
			return FK_ERR_IO;
		}
		result = mount_on(log, saved);
		if (result != FK_ERR_OTHER_GEOMETRY) {
			return result;
		}
	}
	result = mount_by_headers(log);
	return result == FK_ERR_BLANK && loaded != 0 ? loaded : result;
}

int fk_format_fitted(const struct device *log)
{
	struct fk_store_data *data = fk_data(log);
	uint8_t count = count_answering(log, fk_config(log)->chip_count);

	if (count == 0) {
		return FK_ERR_IO;
	}
	if (count != data->chip_count) {
		data->chip_count = count;
		data->mounted = false;
	}
	LOG_INF("%s: %u of %u chips are fitted", log->name, count, fk_config(log)->chip_count);
	return fk_format_log(log);
}
