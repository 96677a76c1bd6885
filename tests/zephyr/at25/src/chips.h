/* Emulated SPI EEPROMs with faults, under Zephyr's at25 driver. */

#ifndef CHIPS_H
#define CHIPS_H

#include <zephyr/ztest.h>

#include <flashkeep/zephyr.h>

#define VALUES   DEVICE_DT_GET(DT_NODELABEL(values))
#define READINGS DEVICE_DT_GET(DT_NODELABEL(readings))
#define GUARDED  DEVICE_DT_GET(DT_NODELABEL(guarded))

#define CHIP_SIZE DT_PROP(DT_NODELABEL(chip0), size)

struct chip {
	uint8_t cells[CHIP_SIZE];
	/* An absent chip leaves the data line at this level. */
	bool absent;
	uint8_t idle_level;
	/* The word at this offset of each block keeps its value, unless the offset is 0. */
	uint16_t stuck;
	/* The bus fails at `failures` reads, after `spared` good ones. */
	uint32_t spared;
	uint32_t failures;
	uint32_t reads;
};

extern struct chip chips[4];

/* Fits blank chips without faults, and mounts the stores. Runs before each test. */
void start_blank(void *fixture);

#endif
