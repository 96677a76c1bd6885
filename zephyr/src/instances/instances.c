/* A device for each store in devicetree. check_stores.py has already checked the nodes. */

#include "instances/logger.h"
#include "partition.h"

/* For chips that have no pages, such as FRAM. */
#define DEFAULT_PAGE_SIZE 256

#define NAMED(node, part) UTIL_CAT(part##_, DT_DEP_ORD(node))

/* clang-format off */

#define CHIP(node, property, index)                                                                \
	{                                                                                          \
		.read = fk_eeprom_read,                                                            \
		.program = fk_eeprom_program,                                                      \
		.context = (void *)DEVICE_DT_GET(DT_PHANDLE_BY_IDX(node, property, index)),        \
		.geometry = {                                                                      \
			.size = DT_PROP_BY_PHANDLE_IDX(node, property, index, size),               \
			.block_size = DT_PROP_OR(node, block_size,                                 \
				MAX(FK_DEFAULT_BLOCK_SIZE, 16 * DT_PROP(node, damage_unit))),      \
			.write_unit = DT_PROP(node, damage_unit),                                  \
			.page_size = DT_PROP_BY_PHANDLE_IDX_OR(node, property, index, pagesize,    \
							       DEFAULT_PAGE_SIZE),                 \
			.max_transfer = DT_PROP(node, max_transfer),                               \
			.blank = 0xFF,                                                             \
		},                                                                                 \
	},

#define ON_EEPROMS(node)                                                                           \
	.chips = (const fk_medium_t[]){DT_FOREACH_PROP_ELEM(node, eeproms, CHIP)},                 \
	.chip_count = DT_PROP_LEN(node, eeproms),                                                  \
	COND_CODE_1(DT_PROP_LEN(node, eeproms),                                                    \
		    (.steps.describe = fk_describe_eeprom,),                                       \
		    (.steps.describe = fk_describe_chain, .chain = (fk_chain_t[1]){},))

#define ON_PARTITION(node)                                                                         \
	.flash = PARTITION_NODE_DEVICE(DT_PHANDLE(node, partition)),                               \
	.partition_offset = PARTITION_NODE_OFFSET(DT_PHANDLE(node, partition)),                    \
	.partition_size = PARTITION_NODE_SIZE(DT_PHANDLE(node, partition)),                        \
	.steps.describe = fk_describe_flash,

#define STORE(node, kind, lock_owner, ...)                                                         \
	static const struct fk_store_config NAMED(node, config) = {                                \
		COND_CODE_1(DT_NODE_HAS_PROP(node, eeproms),                                       \
			    (ON_EEPROMS(node)), (ON_PARTITION(node)))                              \
		.lock = &NAMED(lock_owner, lock),                                                  \
		.offset = DT_PROP(node, offset),                                                   \
		.size = DT_PROP_OR(node, size, 0),                                                 \
		.block_size = DT_PROP_OR(node, block_size, 0),                                     \
		.max_transfer = DT_PROP(node, max_transfer),                                       \
		.ecc = DT_PROP(node, ecc),                                                         \
		.auto_format = !DT_PROP(node, no_auto_format),                                     \
		__VA_ARGS__                                                                        \
	};                                                                                         \
	static struct fk_store_data NAMED(node, data);                                             \
	DEVICE_DT_DEFINE(node, fk_store_boot, NULL, &NAMED(node, data), &NAMED(node, config),      \
			 POST_KERNEL, CONFIG_FLASHKEEP_INIT_PRIORITY, &fk_store_kinds[kind]);

/* Initialised statically, so that a store with `zephyr,deferred-init` works at its first use. */
#define LOCK(name) static K_MUTEX_DEFINE(name);

#define RECORDS(node)                                                                              \
	LOCK(NAMED(node, lock))                                                                    \
	static fk_records_t NAMED(node, handle);                                                   \
	static fk_index_entry_t NAMED(node, index)[DT_PROP(node, index_entries)];                  \
	STORE(node, FK_STORE_RECORDS, node,                                                        \
	      .steps.mount = fk_mount_records,                                                     \
	      .steps.format = fk_format_records,                                                   \
	      .records = &NAMED(node, handle),                                                     \
	      .index = NAMED(node, index),                                                         \
	      .index_count = DT_PROP(node, index_entries))

#define CHANNEL_NAME(node)                                                                         \
	{                                                                                          \
		.name = DT_PROP_OR(node, label, DT_NODE_FULL_NAME(node)),                          \
		.unit = DT_PROP_OR(node, unit, ""),                                                \
		.channel = FK_DT_CHANNEL(node),                                                    \
		.decimals = DT_PROP_OR(node, decimals, -1),                                        \
	},

#define WITH_RECORDS(node)                                                                         \
	.record_store = DEVICE_DT_GET(DT_PHANDLE(node, records)),                                  \
	COND_CODE_1(DT_PROP(node, store_and_forward),                                              \
		    (.steps.attach = fk_attach_logger, .attachment = &NAMED(node, forward),),      \
		    (.steps.attach = fk_save_description,))

/* The driver raises the pin before the write cycle has ended, which aborts it on some chips. */
#define OR_HAS_PROTECT_PIN(node, property, index)                                                  \
	|| DT_NODE_HAS_PROP(DT_PHANDLE_BY_IDX(node, property, index), wp_gpios)
#define VERIFIES(node)                                                                             \
	(DT_PROP(node, verify_writes) IF_ENABLED(DT_NODE_HAS_PROP(node, eeproms),                  \
		(DT_FOREACH_PROP_ELEM(node, eeproms, OR_HAS_PROTECT_PIN))))

#define LOG(node)                                                                                  \
	COND_CODE_1(DT_NODE_HAS_PROP(node, records), (), (LOCK(NAMED(node, lock))))                \
	FORWARD_DEFINE(node, NAMED(node, forward))                                                 \
	static fk_log_t NAMED(node, handle);                                                       \
	static fk_channel_state_t NAMED(node, channels)[CONFIG_FLASHKEEP_MAX_CHANNELS];            \
	static const struct fk_channel_name NAMED(node, names)[] = {                               \
		DT_FOREACH_CHILD_STATUS_OKAY(node, CHANNEL_NAME)                                   \
	};                                                                                         \
	STORE(node, FK_STORE_LOG, DT_PROP_OR(node, records, node),                                 \
	      IF_ENABLED(DT_NODE_HAS_PROP(node, records), (WITH_RECORDS(node)))                    \
	      .steps.mount = DT_PROP(node, detect_chips) ? fk_mount_fitted : fk_mount_log,         \
	      .steps.format = DT_PROP(node, detect_chips) ? fk_format_fitted : fk_format_log,      \
	      .log = &NAMED(node, handle),                                                         \
	      .verify = VERIFIES(node),                                                            \
	      .channels = NAMED(node, channels),                                                   \
	      .names = NAMED(node, names),                                                         \
	      .name_count = DT_CHILD_NUM_STATUS_OKAY(node))

#define LIST_ENTRY(node) DEVICE_DT_GET(node),

DT_FOREACH_STATUS_OKAY(flashkeep_records, RECORDS)
DT_FOREACH_STATUS_OKAY(flashkeep_log, LOG)

const struct device *const fk_stores[] = {
	DT_FOREACH_STATUS_OKAY(flashkeep_log, LIST_ENTRY)
	DT_FOREACH_STATUS_OKAY(flashkeep_records, LIST_ENTRY)
	NULL,
};

/* clang-format on */
