/*
 * Prints the mean and the most instructions of a durable four-channel append, over several laps.
 * QEMU's -icount ties the timer to the instructions executed.
 */

#include <stdio.h>

#include "nor.h"

#define APPENDS           10000
#define CALIBRATION_LOOPS 100000

static fk_log_t measurements;
static fk_channel_state_t channels[8];

/* The ticks of a loop of 2 * CALIBRATION_LOOPS instructions. */
static uint32_t calibrate(void)
{
	uint32_t loops = CALIBRATION_LOOPS;
	uint32_t start = clock_ticks();

	__asm__ volatile("1: subs %0, #1\n bne 1b" : "+r"(loops) : : "cc");
	return clock_ticks() - start;
}

/* Temperature, humidity, pressure and battery voltage wander in their last decimal. */
static void measure(fk_sample_t samples[4])
{
	static const float scales[] = {100, 10, 100, 1000};
	static int32_t readings[] = {2150, 455, 101325, 3300};
	static uint32_t random = 1;

	for (int i = 0; i < 4; i++) {
		random = random * 1664525 + 1013904223;
		readings[i] += (int32_t)(random >> 16) % 15 - 7;
		samples[i] = (fk_sample_t){FK_CHANNEL(0, i), readings[i] / scales[i]};
	}
}

int main(void)
{
	uint64_t total = 0, most = 0;

	if (fk_log_init(&measurements, &log_medium, channels, 8) != 0 ||
	    fk_log_format(&measurements) != 0) {
		return 1;
	}
	clock_start();
	for (int i = 0; i < APPENDS; i++) {
		int64_t time_ms = 1767225600000 + i * 60000LL;
		fk_sample_t samples[4];

		measure(samples);

		uint32_t start = clock_ticks();
		int result = fk_log_append(&measurements, time_ms, samples, 4, NULL);
		uint32_t ticks = clock_ticks() - start;

		if (result != 0) {
			return 1;
		}
		total += ticks;
		most = ticks > most ? ticks : most;
	}

	uint32_t calibration = calibrate();

	printf("%lu %lu\n", (unsigned long)(total * 2 * CALIBRATION_LOOPS / calibration / APPENDS),
	       (unsigned long)(most * 2 * CALIBRATION_LOOPS / calibration));
	return 0;
}
