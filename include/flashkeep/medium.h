/* SPDX-License-Identifier: Apache-2.0 */
/* Generated from ffi/src by scripts/header. Do not edit. */

/**
 * @file
 * @brief The chip that a store lives on, and its driver.
 */

#ifndef FLASHKEEP_MEDIUM_H_
#define FLASHKEEP_MEDIUM_H_

#include <flashkeep/error.h>

/** The most chips in a chain. */
#define FK_MAX_CHIPS 4

/** The memory of a chain of chips. */
typedef struct fk_chain_t {
	size_t opaque[6];
} fk_chain_t;

/** The shape of a medium. All sizes are in bytes. */
typedef struct fk_geometry_t {
	/** What the store may use: 2 to 65,535 blocks. */
	uint32_t size;
	/**
	 * What a store reclaims at once; on flash, a whole number of erase sectors. A power of two
	 * from 256 to 128 KiB (16 KiB without erase), and at least 8 write units.
	 */
	uint32_t block_size;
	/**
	 * On flash the smallest program, up to 32. Without erase, what one cut write can garble
	 * around the bytes it touched, up to a page. A power of two.
	 */
	uint16_t write_unit;
	/** No program crosses a multiple of this. A power of two, or 0 for no pages. */
	uint16_t page_size;
	/**
	 * The most that one callback may be asked to move: a power of two from 16, or 0 for 128.
	 */
	uint16_t max_transfer;
	/** What an unwritten byte reads as: 0xFF or 0x00. */
	uint8_t blank;
	/** True for flash; false for EEPROM and RRAM, which are rewritten in place. */
	bool needs_erase;
} fk_geometry_t;

/**
 * A range of a chip and the driver that reaches it. It may be const.
 *
 * A callback returns 0 on success, #FK_ERR_DAMAGED for a read of a unit whose ECC is broken, and
 * #FK_ERR_WORN_OUT when the chip itself reports a failed program or erase. Any other value, such
 * as -EIO, is an I/O error, which says nothing about the stored data.
 *
 * A program or erase that succeeded must be durable; without erase, it must be so once a later
 * read of the same page returns.
 */
typedef struct fk_medium_t {
	/** Fills @p data. Reads have no alignment. */
	int (*read)(void *context, uint32_t offset, void *data, size_t length);
	/** Writes whole write units within one page. @p data may have any alignment. */
	int (*program)(void *context, uint32_t offset, const void *data, size_t length);
	/** Makes whole blocks blank. May be NULL unless the geometry needs erase. */
	int (*erase)(void *context, uint32_t offset, uint32_t length);
	/** Passed to each callback. */
	void *context;
	/**
	 * Where the range starts on the chip, a multiple of the page and of the write unit. It is
	 * added to each offset that a callback gets.
	 */
	uint32_t offset;
	/** The shape of the range. */
	fk_geometry_t geometry;
	/** Must be zero. */
	uint32_t reserved[2];
} fk_medium_t;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Joins EEPROM chips end to end.
 *
 * To give a store a part of the chain, copy @p medium and set its offset and size.
 *
 * @param chain Memory that must outlive the stores on the chain.
 * @param chips Kept by pointer. They differ in size only, and each is a whole number of pages.
 * @param count 1 to #FK_MAX_CHIPS.
 * @param[out] medium The whole chain.
 * @retval FK_ERR_INVALID_GEOMETRY The chips cannot be joined.
 */
int fk_chain_init(fk_chain_t *chain, const fk_medium_t *chips, size_t count, fk_medium_t *medium);

#ifdef __cplusplus
} // extern "C"
#endif // __cplusplus

#endif /* FLASHKEEP_MEDIUM_H_ */
