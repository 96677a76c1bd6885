/* A chip in RAM that fails the test when a store breaks the rules of its geometry. */

#ifndef CHIP_H_
#define CHIP_H_

#include <flashkeep/flashkeep.h>

struct chip {
	/* The whole chip, to give to a store. */
	fk_medium_t medium;
	uint8_t *bytes;
	uint32_t reads, programs, erases;
	/* While not 0, every callback returns this and does nothing. */
	int failure;
	/* Called at the start of every callback, if set. */
	void (*on_call)(void);
	/* Counts programs down. The one that reaches 0 writes half its bytes and sets `failure`. */
	uint32_t programs_until_cut;
};

/* Blank NOR flash with 1 KiB blocks and 4-byte units, in `bytes`. */
void chip_init_flash(struct chip *chip, uint8_t *bytes, uint32_t size);

/* A blank EEPROM with 256-byte pages and 1 KiB blocks, in `bytes`. */
void chip_init_eeprom(struct chip *chip, uint8_t *bytes, uint32_t size);

#endif /* CHIP_H_ */
