/*
 * A log on as many chips as were fitted when it was formatted.
 *
 * Block headers tell the size too, but all of them may lie on a chip that has gone silent, and the
 * rest would then look blank. So the count is also kept in the log's record store.
 */

#include <zephyr/logging/log.h>

#include "devices/devices.h"

LOG_MODULE_DECLARE(flashkeep, CONFIG_FLASHKEEP_LOG_LEVEL);

/*
 * SPI has no acknowledgement: where the data line rests low, an absent chip reads as zeros. So a
 * chip answers if it has another byte from `start` on, as each block of a log does, or takes one.
 */
static bool answers(const fk_medium_t *chip, uint32_t start, bool may_write)
{
	static const uint8_t blank = 0xFF;
	uint32_t size = chip->geometry.size;
	uint8_t byte = 0;

	if (start >= size) {
		return fk_eeprom_read(chip->context, 0, &byte, 1) == 0;
	}
	for (uint32_t offset = start; byte == 0 && offset < size; offset++) {
		if (fk_eeprom_read(chip->context, offset, &byte, 1) != 0) {
			return false;
		}
	}
	return byte != 0 || (may_write && fk_eeprom_program(chip->context, start, &blank, 1) == 0 &&
			     fk_eeprom_read(chip->context, start, &byte, 1) == 0 && byte == blank);
}

/* How many of the first `most` chips answer, up to the first that does not. */
static uint8_t count_answering(const struct device *log, uint8_t most, bool may_write)
{
	const fk_medium_t *chips = fk_config(log)->chips;
	uint32_t start = fk_config(log)->offset;
	uint8_t count = 0;

	while (count < most && answers(&chips[count], start, may_write)) {
		start -= MIN(start, chips[count].geometry.size);
		count++;
	}
	return count;
}

static int mount_on(const struct device *log, uint8_t count)
{
	fk_data(log)->chip_count = count;
	return fk_mount_log(log);
}

/* Finds the count that the headers were written with. Chips may have been added since. */
static int mount_by_headers(const struct device *log)
{
	uint8_t count = count_answering(log, fk_config(log)->chip_count, false);
	/* The mount tells a first chip that is silent from one that holds zeros. */
	int result = mount_on(log, MAX(count, 1));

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
	int loaded = fk_load_chip_count(log, &saved);
	int result;

	if (saved > fk_config(log)->chip_count) {
		return FK_ERR_OTHER_GEOMETRY;
	}
	if (saved > 0) {
		uint8_t answering = count_answering(log, saved, false);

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
	uint8_t count = count_answering(log, fk_config(log)->chip_count, true);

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
