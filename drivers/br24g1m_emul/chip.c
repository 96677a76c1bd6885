#define DT_DRV_COMPAT rohm_br24g1m

#include <string.h>

#include <zephyr/drivers/i2c.h>
#include <zephyr/drivers/i2c_emul.h>
#include <zephyr/kernel.h>

#include "cells.h"

#define PAGE_SIZE     FK_BR24G1M_PAGE_SIZE
#define DAMAGE_UNIT   CONFIG_FLASHKEEP_BR24G1M_EMUL_DAMAGE_UNIT
#define ADDRESS_BYTES 2

BUILD_ASSERT(IS_POWER_OF_TWO(DAMAGE_UNIT), "the damage unit must be a power of two");

struct chip {
	uint16_t bus_address;
	/* Address bit 16 travels in the bus address, so the chip answers on the next one too. */
	struct i2c_emul upper_half;
	uint8_t *cells;
	uint32_t pointer;
	bool disconnected;
	struct fk_br24g1m_emul_counters counters;

	/* The write cycle: `latch` replaces the page at `cycle_end`. */
	bool writing;
	uint64_t cycle_end_us;
	uint32_t page;
	uint8_t latch[PAGE_SIZE];
	bool touched[PAGE_SIZE / DAMAGE_UNIT];
};

#define CHIP_INITIALIZER(n) [n] = {.bus_address = DT_INST_REG_ADDR(n)},

static struct chip chips[] = {DT_INST_FOREACH_STATUS_OKAY(CHIP_INITIALIZER)};

static struct {
	bool off;
	bool cut_planned;
	uint32_t writes_before_cut;
	uint32_t seed;
} supply;

/* Keeps a cut from an interrupt out of the middle of a transfer. */
static struct k_spinlock lock;

static uint64_t now_us(void)
{
	return k_ticks_to_us_floor64(k_uptime_ticks());
}

static void finish_cycle_if_due(struct chip *chip)
{
	if (chip->writing && now_us() >= chip->cycle_end_us) {
		memcpy(&chip->cells[chip->page], chip->latch, PAGE_SIZE);
		chip->writing = false;
	}
}

static uint8_t random_byte(uint32_t *state)
{
	*state = *state * 1664525U + 1013904223U;
	return ((*state ^ (*state >> 15)) * 0x2C1B3C6DU) >> 24;
}

/* Old and new values are the hard cases, and pure noise would hardly ever leave them. */
static void tear_unit(uint8_t *cells, const uint8_t *latch, uint32_t *state)
{
	enum {
		OLD,
		NEW,
		NOISE,
		MIXED,
		OUTCOMES
	} outcome = random_byte(state) % OUTCOMES;

	for (size_t i = 0; i < DAMAGE_UNIT; i++) {
		if (outcome == NEW) {
			cells[i] = latch[i];
		} else if (outcome == NOISE) {
			cells[i] = random_byte(state);
		} else if (outcome == MIXED) {
			cells[i] ^= (cells[i] ^ latch[i]) & random_byte(state);
		}
	}
}

static void cut(uint32_t seed)
{
	ARRAY_FOR_EACH_PTR(chips, chip) {
		finish_cycle_if_due(chip);
		for (size_t at = 0; chip->writing && at < PAGE_SIZE; at += DAMAGE_UNIT) {
			if (chip->touched[at / DAMAGE_UNIT]) {
				tear_unit(&chip->cells[chip->page + at], &chip->latch[at], &seed);
			}
		}
		chip->writing = false;
	}
	supply.off = true;
	supply.cut_planned = false;
}

static void start_cycle(struct chip *chip, uint32_t length)
{
	chip->writing = true;
	chip->cycle_end_us = now_us() + CONFIG_FLASHKEEP_BR24G1M_EMUL_WRITE_TIME_US;
	chip->counters.writes++;
	/* The pointer has already moved on by `length`, within the page. */
	if ((chip->pointer - length) % PAGE_SIZE + length > PAGE_SIZE) {
		chip->counters.wrapped_writes++;
	}
	if (supply.cut_planned && supply.writes_before_cut-- == 0) {
		cut(supply.seed);
	}
}

/* `position` counts the bytes written since START; `half` is address bit 16. */
static void receive(struct chip *chip, uint32_t half, uint32_t position, uint8_t byte)
{
	if (position == 0) {
		chip->pointer = half << 16 | byte << 8;
	} else if (position == 1) {
		chip->page = chip->pointer;
		chip->pointer |= byte;
		memcpy(chip->latch, &chip->cells[chip->page], PAGE_SIZE);
		memset(chip->touched, 0, sizeof(chip->touched));
	} else {
		uint32_t column = chip->pointer % PAGE_SIZE;

		chip->latch[column] = byte;
		chip->touched[column / DAMAGE_UNIT] = true;
		chip->pointer = chip->page + (column + 1) % PAGE_SIZE;
	}
}

static uint8_t transmit(struct chip *chip)
{
	uint8_t byte = chip->cells[chip->pointer];

	chip->pointer = (chip->pointer + 1) % FK_BR24G1M_SIZE;
	return byte;
}

static int exchange(struct chip *chip, struct i2c_msg *messages, int count, uint32_t half)
{
	uint32_t written = 0;

	finish_cycle_if_due(chip);
	if (supply.off || chip->disconnected) {
		return -EIO;
	}
	if (chip->writing) {
		chip->counters.busy_refusals++;
		return -EIO;
	}
	for (struct i2c_msg *message = messages; message < messages + count; message++) {
		/* Only STOP starts a write cycle; a repeated START drops the latched bytes. */
		if (message->flags & (I2C_MSG_RESTART | I2C_MSG_READ)) {
			written = 0;
		}
		for (uint32_t i = 0; i < message->len; i++) {
			if (message->flags & I2C_MSG_READ) {
				message->buf[i] = transmit(chip);
			} else {
				receive(chip, half, written++, message->buf[i]);
			}
		}
		chip->counters.longest_message = MAX(chip->counters.longest_message, message->len);
	}
	if (written > ADDRESS_BYTES) {
		start_cycle(chip, written - ADDRESS_BYTES);
	}
	return 0;
}

static int transfer(const struct emul *target, struct i2c_msg *messages, int count, int address)
{
	struct chip *chip = target->data;
	k_spinlock_key_t key = k_spin_lock(&lock);
	int result = exchange(chip, messages, count, address - chip->bus_address);

	k_spin_unlock(&lock, key);
	return result;
}

void fk_br24g1m_emul_reset(void)
{
	K_SPINLOCK(&lock)
	{
		ARRAY_FOR_EACH_PTR(chips, chip) {
			memset(chip->cells, 0xFF, FK_BR24G1M_SIZE);
			chip->counters = (struct fk_br24g1m_emul_counters){0};
			chip->writing = false;
			chip->disconnected = false;
		}
	}
	fk_br24g1m_emul_power_on();
}

void fk_br24g1m_emul_cut(uint32_t seed)
{
	K_SPINLOCK(&lock)
	{
		cut(seed);
	}
}

void fk_br24g1m_emul_cut_after(uint32_t writes, uint32_t seed)
{
	K_SPINLOCK(&lock)
	{
		supply.cut_planned = true;
		supply.writes_before_cut = writes;
		supply.seed = seed;
	}
}

bool fk_br24g1m_emul_is_cut(void)
{
	return supply.off;
}

void fk_br24g1m_emul_power_on(void)
{
	K_SPINLOCK(&lock)
	{
		supply.off = false;
		supply.cut_planned = false;
	}
}

void fk_br24g1m_emul_connect(const struct emul *target, bool connected)
{
	struct chip *chip = target->data;

	chip->disconnected = !connected;
}

uint8_t *fk_br24g1m_emul_cells(const struct emul *target)
{
	struct chip *chip = target->data;

	K_SPINLOCK(&lock)
	{
		finish_cycle_if_due(chip);
	}
	return chip->cells;
}

struct fk_br24g1m_emul_counters fk_br24g1m_emul_counters(const struct emul *target)
{
	const struct chip *chip = target->data;

	return chip->counters;
}

static const struct i2c_emul_api bus_api = {.transfer = transfer};

static int init(const struct emul *target, const struct device *bus)
{
	static uint8_t *all_cells;
	struct chip *chip = target->data;

	if (all_cells == NULL) {
		all_cells = br24g1m_cells_open();
	}
	chip->cells = all_cells;
	ARRAY_FOR_EACH_PTR(chips, other) {
		if (other->bus_address < chip->bus_address ||
		    (other->bus_address == chip->bus_address && other < chip)) {
			chip->cells += FK_BR24G1M_SIZE;
		}
	}
	chip->upper_half = (struct i2c_emul){
		.target = target,
		.api = &bus_api,
		.addr = chip->bus_address + 1,
	};
	return i2c_emul_register(bus, &chip->upper_half);
}

#define CHIP_DEFINE(n)                                                                             \
	BUILD_ASSERT(DT_INST_REG_ADDR(n) % 2 == 0, "a BR24G1M has an even bus address");           \
	EMUL_DT_INST_DEFINE(n, init, &chips[n], NULL, &bus_api, NULL)

DT_INST_FOREACH_STATUS_OKAY(CHIP_DEFINE)
