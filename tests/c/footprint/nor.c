#include "nor.h"

#define BLOCK_SIZE 4096
#define RANGE_SIZE (8 * BLOCK_SIZE)

/* Timer 0 of the MPS2 boards, which counts down. */
#define TIMER_CONTROL (*(volatile uint32_t *)0x40000000)
#define TIMER_VALUE   (*(volatile uint32_t *)0x40000004)
#define TIMER_RELOAD  (*(volatile uint32_t *)0x40000008)

static volatile uint8_t flash[2 * RANGE_SIZE];
static uint32_t driver_ticks;

void clock_start(void)
{
	TIMER_RELOAD = UINT32_MAX;
	TIMER_CONTROL = 1;
}

uint32_t clock_ticks(void)
{
	return UINT32_MAX - TIMER_VALUE - driver_ticks;
}

static int done(uint32_t start)
{
	driver_ticks += start - TIMER_VALUE;
	return 0;
}

static int nor_read(void *context, uint32_t offset, void *data, size_t length)
{
	uint32_t start = TIMER_VALUE;

	(void)context;
	for (size_t i = 0; i < length; i++) {
		((uint8_t *)data)[i] = flash[offset + i];
	}
	return done(start);
}

static int nor_program(void *context, uint32_t offset, const void *data, size_t length)
{
	uint32_t start = TIMER_VALUE;

	(void)context;
	for (size_t i = 0; i < length; i++) {
		flash[offset + i] &= ((const uint8_t *)data)[i];
	}
	return done(start);
}

static int nor_erase(void *context, uint32_t offset, uint32_t length)
{
	uint32_t start = TIMER_VALUE;

	(void)context;
	for (size_t i = 0; i < length; i++) {
		flash[offset + i] = 0xFF;
	}
	return done(start);
}

#define RANGE(start)                                                                               \
	{                                                                                          \
		.read = nor_read, .program = nor_program, .erase = nor_erase, .offset = (start),   \
		.geometry = {RANGE_SIZE, BLOCK_SIZE, .write_unit = 4, .blank = 0xFF,               \
			     .needs_erase = true},                                                 \
	}

const fk_medium_t log_medium = RANGE(0);
const fk_medium_t records_medium = RANGE(RANGE_SIZE);
