/* The partition macros by the names that Zephyr 4.4 gave them. */

#ifndef FLASHKEEP_PARTITION_H
#define FLASHKEEP_PARTITION_H

#include <zephyr/storage/flash_map.h>

#ifndef PARTITION_NODE_DEVICE
#define PARTITION_NODE_DEVICE FIXED_PARTITION_NODE_DEVICE
#define PARTITION_NODE_OFFSET FIXED_PARTITION_NODE_OFFSET
#define PARTITION_NODE_SIZE   FIXED_PARTITION_NODE_SIZE
#endif

#endif /* FLASHKEEP_PARTITION_H */
