/* EEPROM chips as a medium. */

#include <zephyr/drivers/eeprom.h>

#include "devices/devices.h"

int fk_eeprom_read(void *chip, uint32_t offset, void *data, size_t length)
{
	return device_is_ready(chip) ? eeprom_read(chip, offset, data, length) : -ENODEV;
}

int fk_eeprom_program(void *chip, uint32_t offset, const void *data, size_t length)
{
	return device_is_ready(chip) ? eeprom_write(chip, offset, data, length) : -ENODEV;
}

int fk_describe_eeprom(const struct device *store)
{
	const fk_medium_t *chip = fk_config(store)->chips;

	fk_data(store)->medium = *chip;
	fk_store_place(store, 0, chip->geometry.size);
	return 0;
}

int fk_describe_chain(const struct device *store)
{
	const struct fk_store_config *config = fk_config(store);
	struct fk_store_data *data = fk_data(store);
	size_t count = data->chip_count != 0 ? data->chip_count : config->chip_count;
	int result = fk_chain_init(config->chain, config->chips, count, &data->medium);

	if (result == 0) {
		fk_store_place(store, 0, data->medium.geometry.size);
	}
	return result;
}
