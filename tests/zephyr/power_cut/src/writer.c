/* Writes without a pause until QEMU is killed. test_power_cut.py knows what each step holds. */

#include <stdlib.h>

#include <flashkeep/zephyr.h>
#include <zephyr/shell/shell.h>

#define CHANNELS    2
#define MOST_GROUPS 25

static const struct device *const measurements = DEVICE_DT_GET(DT_NODELABEL(measurements));
static const struct device *const settings = DEVICE_DT_GET(DT_NODELABEL(settings));

/* Noise does not compress, so that a commit takes several writes between which it can be cut. */
static float noise(uint32_t seed)
{
	return (float)((seed * seed * 2654435761U) >> 8) / 256;
}

static int commit_groups(uint32_t step)
{
	static fk_staged_group_t groups[MOST_GROUPS];
	static fk_sample_t samples[MOST_GROUPS * CHANNELS];
	static fk_batch_t batch;
	int result = fk_batch_init(&batch, groups, MOST_GROUPS, samples, ARRAY_SIZE(samples));

	for (uint32_t i = 0; result == 0 && i <= step * 7 % MOST_GROUPS; i++) {
		uint32_t time_ms = step * 100 + i;
		const fk_sample_t group[CHANNELS] = {
			{FK_DT_CHANNEL(DT_NODELABEL(temperature)), noise(time_ms)},
			{FK_DT_CHANNEL(DT_NODELABEL(humidity)), noise(time_ms + 50)},
		};

		result = fk_batch_push(&batch, time_ms, group, CHANNELS);
	}
	return result == 0 ? fk_store_commit(measurements, &batch, NULL) : result;
}

static int change_two_records(uint32_t step)
{
	uint32_t value[16];
	const fk_change_t changes[] = {
		{.key = 1, .action = FK_CHANGE_PUT, .value = value, .length = sizeof(value)},
		{.key = 2, .action = FK_CHANGE_PUT, .value = value, .length = sizeof(value)},
	};

	ARRAY_FOR_EACH(value, i) {
		value[i] = step;
	}
	return fk_store_transact(settings, changes, ARRAY_SIZE(changes));
}

static int write_from(const struct shell *sh, size_t argc, char **argv)
{
	int result = 0;

	for (uint32_t step = strtoul(argv[1], NULL, 10); result == 0; step++) {
		result = commit_groups(step);
		if (result == 0) {
			/* Unlike the shell, printk has no buffer that a kill could lose. */
			printk("logged %u\n", step);
			result = change_two_records(step);
		}
		if (result == 0) {
			printk("saved %u\n", step);
		}
	}
	printk("failed with %d\n", result);
	return result;
}

SHELL_CMD_ARG_REGISTER(write_from, NULL, "Write for ever, starting at STEP", write_from, 2, 0);
