#include "chip.h"

#include <errno.h>
#include <string.h>

#include "check.h"

static int begin(struct chip *chip, uint32_t offset, size_t length)
{
	uint32_t size = chip->medium.geometry.size;

	CHECK(offset <= size && length <= size - offset);
	CHECK(critical_depth == 0);
	if (chip->on_call != NULL) {
		chip->on_call();
	}
	return chip->failure;
}

static int chip_read(void *context, uint32_t offset, void *data, size_t length)
{
	struct chip *chip = context;

	if (begin(chip, offset, length) != 0) {
		return chip->failure;
	}
	CHECK(length <= 128);
	chip->reads++;
	memcpy(data, chip->bytes + offset, length);
	return 0;
}

static void check_program(const struct chip *chip, uint32_t offset, size_t length)
{
	const fk_geometry_t *geometry = &chip->medium.geometry;

	CHECK(length <= 128);
	CHECK(offset % geometry->write_unit == 0 && length % geometry->write_unit == 0);
	CHECK(geometry->page_size == 0 ||
	      offset % geometry->page_size + length <= geometry->page_size);
	for (size_t i = 0; geometry->needs_erase && i < length; i++) {
		CHECK(chip->bytes[offset + i] == geometry->blank);
	}
}

static int chip_program(void *context, uint32_t offset, const void *data, size_t length)
{
	struct chip *chip = context;

	if (begin(chip, offset, length) != 0) {
		return chip->failure;
	}
	check_program(chip, offset, length);
	chip->programs++;
	if (chip->programs_until_cut != 0 && --chip->programs_until_cut == 0) {
		chip->failure = -EIO;
		length /= 2;
	}
	memcpy(chip->bytes + offset, data, length);
	return chip->failure;
}

static int chip_erase(void *context, uint32_t offset, uint32_t length)
{
	struct chip *chip = context;
	const fk_geometry_t *geometry = &chip->medium.geometry;

	if (begin(chip, offset, length) != 0) {
		return chip->failure;
	}
	CHECK(offset % geometry->block_size == 0 && length % geometry->block_size == 0);
	chip->erases++;
	memset(chip->bytes + offset, geometry->blank, length);
	return 0;
}

void chip_init_flash(struct chip *chip, uint8_t *bytes, uint32_t size)
{
	*chip = (struct chip){.bytes = bytes};
	chip->medium = (fk_medium_t){
		.read = chip_read,
		.program = chip_program,
		.erase = chip_erase,
		.context = chip,
		.geometry.size = size,
		.geometry.block_size = 1024,
		.geometry.write_unit = 4,
		.geometry.blank = 0xFF,
		.geometry.needs_erase = true,
	};
	memset(bytes, 0xFF, size);
}

void chip_init_eeprom(struct chip *chip, uint8_t *bytes, uint32_t size)
{
	chip_init_flash(chip, bytes, size);
	chip->medium.erase = NULL;
	chip->medium.geometry.page_size = 256;
	chip->medium.geometry.needs_erase = false;
}
