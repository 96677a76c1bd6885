/* QEMU's I2C bus needs no delays, and reading its timer takes longer than all else on that bus. */

#include <stdint.h>

/* What the bit-banging driver sees as the cycle counter: every delay is over at once. */
uint32_t qemu_bus_clock(void)
{
	static uint32_t cycles;

	return cycles += UINT16_MAX;
}
