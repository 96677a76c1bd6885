#include <zephyr/drivers/emul.h>
#include <zephyr/drivers/spi_emul.h>
#include <zephyr/sys/byteorder.h>

#include "chips.h"

enum command {
	WRITE = 2,
	READ = 3,
	READ_STATUS = 5,
};

#define BLOCK_SIZE 1024

struct chip chips[4];

static int read_cells(struct chip *chip, uint16_t address, const struct spi_buf *data)
{
	chip->reads++;
	if (chip->spared > 0) {
		chip->spared--;
	} else if (chip->failures > 0) {
		chip->failures--;
		return -EIO;
	}
	for (uint8_t *byte = data->buf; byte < (uint8_t *)data->buf + data->len; byte++) {
		*byte = chip->absent ? chip->idle_level : chip->cells[address++];
	}
	return 0;
}

static void write_cells(struct chip *chip, uint16_t address, const struct spi_buf *data)
{
	for (size_t index = 0; !chip->absent && index < data->len; index++, address++) {
		if (chip->stuck == 0 || address % BLOCK_SIZE / 4 != chip->stuck / 4) {
			chip->cells[address] = ((const uint8_t *)data->buf)[index];
		}
	}
}

static int transfer(const struct emul *target, const struct spi_config *config,
		    const struct spi_buf_set *sent, const struct spi_buf_set *received)
{
	const uint8_t *command = sent->buffers[0].buf;
	struct chip *chip = target->data;

	if (command[0] == READ) {
		return read_cells(chip, sys_get_be16(&command[1]), &received->buffers[1]);
	}
	if (command[0] == WRITE) {
		write_cells(chip, sys_get_be16(&command[1]), &sent->buffers[1]);
	} else if (command[0] == READ_STATUS) {
		((uint8_t *)received->buffers[0].buf)[1] = chip->absent ? chip->idle_level : 0;
	}
	return 0;
}

static int init(const struct emul *target, const struct device *bus)
{
	return 0;
}

static const struct spi_emul_api api = {.io = transfer};

#define CHIP(node) EMUL_DT_DEFINE(node, init, &chips[DT_REG_ADDR_RAW(node)], NULL, &api, NULL);

DT_FOREACH_STATUS_OKAY(atmel_at25, CHIP)

void start_blank(void *fixture)
{
	ARRAY_FOR_EACH_PTR(chips, chip) {
		memset(chip, 0, sizeof(*chip));
		memset(chip->cells, 0xFF, CHIP_SIZE);
	}
	zassert_ok(fk_store_mount(VALUES));
	zassert_ok(fk_store_mount(READINGS));
	zassert_ok(fk_store_mount(GUARDED));
}
