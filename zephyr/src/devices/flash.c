/* A flash partition as a medium. */

#include <zephyr/drivers/flash.h>
#include <zephyr/logging/log.h>

#include "devices/devices.h"

LOG_MODULE_DECLARE(flashkeep, CONFIG_FLASHKEEP_LOG_LEVEL);

static int read_flash(void *store, uint32_t offset, void *data, size_t length)
{
	const struct fk_store_config *config = fk_config(store);
	int result = flash_read(config->flash, offset, data, length);

	return result == -EIO && config->ecc ? FK_ERR_DAMAGED : result;
}

static int program_flash(void *store, uint32_t offset, const void *data, size_t length)
{
	return flash_write(fk_config(store)->flash, offset, data, length);
}

static int erase_flash(void *store, uint32_t offset, uint32_t length)
{
	return flash_erase(fk_config(store)->flash, offset, length);
}

/* Has size 0 if the driver knows no such page. */
static struct flash_pages_info page_at(const struct device *flash, uint32_t offset)
{
	struct flash_pages_info page = {0};

#ifdef CONFIG_FLASH_PAGE_LAYOUT
	if (flash_get_page_info_by_offs(flash, offset, &page) != 0) {
		page.size = 0;
	}
#endif
	return page;
}

/* Otherwise erasing one block would take a neighbour with it. Pages may differ in size. */
static bool blocks_are_whole_pages(const struct device *flash, const fk_medium_t *medium)
{
	uint32_t block_size = medium->geometry.block_size;

	for (uint32_t done = 0; done < medium->geometry.size; done += block_size) {
		uint32_t start = medium->offset + done;
		struct flash_pages_info first = page_at(flash, start);
		struct flash_pages_info last = page_at(flash, start + block_size - 1);

		if (last.size == 0 || (uint32_t)first.start_offset != start ||
		    (uint32_t)last.start_offset + last.size != start + block_size) {
			return false;
		}
	}
	return true;
}

int fk_describe_flash(const struct device *store)
{
	const struct fk_store_config *config = fk_config(store);
	fk_medium_t *medium = &fk_data(store)->medium;

	if (!device_is_ready(config->flash)) {
		LOG_ERR("%s: %s is not ready", store->name, config->flash->name);
		return FK_ERR_IO;
	}

	const struct flash_parameters *parameters = flash_get_parameters(config->flash);
	bool needs_erase = flash_params_get_erase_cap(parameters) & FLASH_ERASE_C_EXPLICIT;
	uint32_t start = config->partition_offset + config->offset;
	uint32_t page_size = needs_erase ? page_at(config->flash, start).size : 0;

	*medium = (fk_medium_t){
		.read = read_flash,
		.program = program_flash,
		.erase = erase_flash,
		.context = (void *)store,
		.geometry.block_size = config->block_size != 0
					       ? config->block_size
					       : MAX(page_size, FK_DEFAULT_BLOCK_SIZE),
		.geometry.write_unit = parameters->write_block_size,
		.geometry.max_transfer = config->max_transfer,
		.geometry.blank = parameters->erase_value,
		.geometry.needs_erase = needs_erase,
	};
	fk_store_place(store, config->partition_offset, config->partition_size);

	if (needs_erase && !blocks_are_whole_pages(config->flash, medium)) {
		LOG_ERR("%s: %u-byte blocks from %#x are not whole erase pages", store->name,
			medium->geometry.block_size, start);
		return FK_ERR_INVALID_GEOMETRY;
	}
	return 0;
}
