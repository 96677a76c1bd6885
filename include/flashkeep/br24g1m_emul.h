/**
 * @file
 * @brief Test controls of the emulated ROHM BR24G1M EEPROMs.
 *
 * Every enabled "rohm,br24g1m" node on an emulated I2C bus is one chip. All chips share one
 * supply, so a power cut takes them all. Get a chip with EMUL_DT_GET().
 */

#ifndef FLASHKEEP_BR24G1M_EMUL_H_
#define FLASHKEEP_BR24G1M_EMUL_H_

#include <stdbool.h>
#include <stdint.h>

#include <zephyr/drivers/emul.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Bytes in a chip. */
#define FK_BR24G1M_SIZE 0x20000U

/** Bytes in a page. */
#define FK_BR24G1M_PAGE_SIZE 256U

/** What a chip has seen since fk_br24g1m_emul_reset(). */
struct fk_br24g1m_emul_counters {
	/** Write cycles started. */
	uint32_t writes;
	/** Writes that ran past the end of a page and wrapped to its start. */
	uint32_t wrapped_writes;
	/** Transfers refused because a write cycle was running. */
	uint32_t busy_refusals;
	/** Bytes in the longest I2C message, with its address bytes. */
	uint32_t longest_message;
};

/** @brief Make every chip blank, connected and powered, and clear the counters. */
void fk_br24g1m_emul_reset(void);

/**
 * @brief Cut the power now.
 *
 * A running write cycle leaves arbitrary values in each damage unit that it touches. No chip
 * answers until fk_br24g1m_emul_power_on().
 *
 * @param seed Chooses those values.
 */
void fk_br24g1m_emul_cut(uint32_t seed);

/**
 * @brief Cut the power during a later write cycle.
 *
 * The chip acknowledges the fatal write, as a real one would.
 *
 * @param writes Write cycles, on any chip, that start unharmed before the fatal one.
 * @param seed As for fk_br24g1m_emul_cut().
 */
void fk_br24g1m_emul_cut_after(uint32_t writes, uint32_t seed);

/** @brief Whether the power is off. */
bool fk_br24g1m_emul_is_cut(void);

/** @brief Restore the power, and call off a cut that has not happened yet. */
void fk_br24g1m_emul_power_on(void);

/**
 * @brief Take a chip off the bus, or put it back with its contents intact.
 *
 * @param chip The chip.
 * @param connected Whether it answers.
 */
void fk_br24g1m_emul_connect(const struct emul *chip, bool connected);

/**
 * @brief Get the cells of a chip, to inspect or damage them.
 *
 * @param chip The chip.
 * @return @ref FK_BR24G1M_SIZE bytes, without the data of a write cycle that is still running.
 */
uint8_t *fk_br24g1m_emul_cells(const struct emul *chip);

/**
 * @brief Get the counters of a chip.
 *
 * @param chip The chip.
 * @return A copy of them.
 */
struct fk_br24g1m_emul_counters fk_br24g1m_emul_counters(const struct emul *chip);

#ifdef __cplusplus
}
#endif

#endif /* FLASHKEEP_BR24G1M_EMUL_H_ */
