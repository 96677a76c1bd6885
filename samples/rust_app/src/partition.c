/* The zephyr crate keeps the place of a partition to itself, so devicetree is read here. */

#include <zephyr/device.h>

#define PARTITION DT_NODELABEL(storage_partition)
#define MEMORY    DT_GPARENT(PARTITION)

/* The same as `Partition` in partition.rs. */
const struct {
	const struct device *device;
	uint32_t offset;
	uint32_t size;
	uint32_t page_size;
	uint16_t write_unit;
} storage_partition = {
	.device = DEVICE_DT_GET(DT_PARENT(MEMORY)),
	.offset = DT_REG_ADDR(PARTITION),
	.size = DT_REG_SIZE(PARTITION),
	.page_size = DT_PROP(MEMORY, erase_block_size),
	.write_unit = DT_PROP(MEMORY, write_block_size),
};
