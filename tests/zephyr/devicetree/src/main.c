/* The least that an application needs. */

#include <zephyr/kernel.h>

#include <flashkeep/zephyr.h>

int main(void)
{
	const struct device *log = DEVICE_DT_GET(DT_NODELABEL(measurements));
	const fk_sample_t samples[] = {{FK_CHANNEL(0, 0), 21.5f}};

	printk("append: %d\n", fk_store_append(log, 1735689600000, samples, 1, NULL));
	return 0;
}
