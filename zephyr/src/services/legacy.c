/* A device for each migration in devicetree. check_migrations.py has already checked the nodes. */

#include <zephyr/drivers/eeprom.h>
#include <zephyr/drivers/flash.h>
#include <zephyr/logging/log.h>

#include <flashkeep/zephyr_legacy.h>

#include "partition.h"
#include "store.h"

LOG_MODULE_DECLARE(flashkeep, CONFIG_FLASHKEEP_LOG_LEVEL);

/* A chip or a partition. The old store is a range of its parts laid end to end. */
struct part {
	const struct device *device;
	uint32_t start;
	uint32_t size;
};

struct migration_config {
	fk_migration_t migration;
	const struct device *destination;
	/* A pointer, so that the kind of migration that no node needs is left out. */
	int (*run)(const struct migration_config *config, fk_migration_report_t *report);
	const struct part *parts;
	uint32_t offset;
	/* Where the recovery page is joined on, if it is a partition of its own. */
	uint32_t size;
	struct part recovery;
	bool on_eeprom;
};

/* Its address tells a migration from other devices. */
static const uint8_t migration_api;

static int read_part(const struct migration_config *config, const struct part *part,
		     uint32_t offset, void *data, size_t length)
{
	if (!device_is_ready(part->device)) {
		return -ENODEV;
	}
	if (IS_ENABLED(CONFIG_EEPROM) && config->on_eeprom) {
		return eeprom_read(part->device, offset, data, length);
	}
	return IS_ENABLED(CONFIG_FLASH)
		       ? flash_read(part->device, part->start + offset, data, length)
		       : -ENODEV;
}

/* Reads are aligned to 32 bytes, and so are the parts, so none spans two. */
static int read_old_store(void *context, uint32_t offset, void *data, size_t length)
{
	const struct migration_config *config = context;
	const struct part *part = config->parts;

	if (offset >= config->size) {
		return read_part(config, &config->recovery, offset - config->size, data, length);
	}
	for (offset += config->offset; offset >= part->size; part++) {
		offset -= part->size;
	}
	return read_part(config, part, offset, data, length);
}

__maybe_unused static int run_into_log(const struct migration_config *config,
				       fk_migration_report_t *report)
{
	const struct fk_store_config *log = fk_config(config->destination);
	fk_channel_state_t channels[CONFIG_FLASHKEEP_MAX_CHANNELS];
	uint8_t buffer[CONFIG_FLASHKEEP_LEGACY_BUFFER_SIZE];

	return FK_WITH_RECORDS(log->record_store,
			       fk_log_migrate(log->log, fk_config(log->record_store)->records,
					      &config->migration, channels, ARRAY_SIZE(channels),
					      buffer, sizeof(buffer), report));
}

__maybe_unused static int run_into_records(const struct migration_config *config,
					   fk_migration_report_t *report)
{
	uint8_t buffer[CONFIG_FLASHKEEP_LEGACY_BUFFER_SIZE];

	return fk_records_migrate(fk_config(config->destination)->records, &config->migration,
				  buffer, sizeof(buffer), report);
}

int fk_store_migrate(const struct device *migration, fk_migration_report_t *report)
{
	if (migration == NULL || migration->api != &migration_api) {
		return -ENODEV;
	}

	const struct migration_config *config = migration->config;
	int result = FK_WITH_STORE(config->destination, FK_STORE_ANY, config->run(config, report));

	if (result != 0) {
		LOG_ERR("%s: cannot migrate: %s", migration->name, fk_strerror(result));
	}
	return fk_store_errno(result);
}

static int migrate_at_boot(const struct device *migration)
{
	fk_migration_report_t report;

	if (fk_store_migrate(migration, &report) == 0) {
		LOG_INF("%s: finished: %u items, %u skipped, %u guessed, %u conflicts, %u split, "
			"%u overwritten",
			migration->name, report.items, report.skipped, report.guessed,
			report.conflicts, report.split, report.overwritten);
	}
	/* The device stays ready, so that the application can try again. */
	return 0;
}

/* clang-format off */

#define CHIP_SIZE(node, property, index) DT_PROP_BY_PHANDLE_IDX(node, property, index, size)

#define CHIP(node, property, index)                                                                \
	{DEVICE_DT_GET(DT_PHANDLE_BY_IDX(node, property, index)), 0,                               \
	 CHIP_SIZE(node, property, index)},

#define PARTITION(node)                                                                            \
	{PARTITION_NODE_DEVICE(node), PARTITION_NODE_OFFSET(node), PARTITION_NODE_SIZE(node)}

#define IF_HAS(node, property, then, otherwise)                                                    \
	COND_CODE_1(DT_NODE_HAS_PROP(node, property), then, otherwise)

#define ROOM(node)                                                                                 \
	IF_HAS(node, eeproms, ((DT_FOREACH_PROP_ELEM_SEP(node, eeproms, CHIP_SIZE, (+)))),         \
	       (PARTITION_NODE_SIZE(DT_PHANDLE(node, partition))))

#define OLD_SIZE(node) DT_PROP_OR(node, size, (ROOM(node) - DT_PROP(node, offset)))

#define RECOVERY_SIZE(node)                                                                        \
	IF_HAS(node, recovery_partition,                                                           \
	       (PARTITION_NODE_SIZE(DT_PHANDLE(node, recovery_partition))), (0))

/* The chips that nRF5 Mesh runs on have their flash at address 0. */
#define ADDRESS(node)                                                                              \
	IF_HAS(node, partition,                                                                    \
	       (PARTITION_NODE_OFFSET(DT_PHANDLE(node, partition)) + DT_PROP(node, offset)), (0))

#define MIGRATION(node, name)                                                                      \
	static const struct migration_config name = {                                              \
		.migration = {                                                                     \
			.read = read_old_store,                                                    \
			.context = (void *)&name,                                                  \
			.size = OLD_SIZE(node) + RECOVERY_SIZE(node),                              \
			.page_size = DT_PROP_OR(node, page_size, 0),                               \
			.address = ADDRESS(node),                                                  \
			.key_base = DT_PROP(node, key_base),                                       \
			.system = UTIL_CAT(FK_LEGACY_, DT_STRING_UPPER_TOKEN(node, system)),       \
			.id = DT_PROP(node, migration_id),                                         \
			.allow_truncated = DT_PROP(node, allow_truncated),                         \
		},                                                                                 \
		.destination = DEVICE_DT_GET(DT_PHANDLE(node, destination)),                       \
		.run = DT_NODE_HAS_COMPAT(DT_PHANDLE(node, destination), flashkeep_log)            \
			       ? run_into_log : run_into_records,                                  \
		.parts = (const struct part[]){                                                    \
			IF_HAS(node, eeproms, (DT_FOREACH_PROP_ELEM(node, eeproms, CHIP)),         \
			       (PARTITION(DT_PHANDLE(node, partition))))                           \
		},                                                                                 \
		.offset = DT_PROP(node, offset),                                                   \
		.size = OLD_SIZE(node),                                                            \
		IF_HAS(node, recovery_partition,                                                   \
		       (.recovery = PARTITION(DT_PHANDLE(node, recovery_partition)),), ())         \
		.on_eeprom = DT_NODE_HAS_PROP(node, eeproms),                                      \
	};                                                                                         \
	DEVICE_DT_DEFINE(node, migrate_at_boot, NULL, NULL, &name, POST_KERNEL,                    \
			 CONFIG_FLASHKEEP_LEGACY_INIT_PRIORITY, &migration_api);

#define NAMED_MIGRATION(node) MIGRATION(node, UTIL_CAT(migration_, DT_DEP_ORD(node)))

DT_FOREACH_STATUS_OKAY(flashkeep_migration, NAMED_MIGRATION)

/* clang-format on */
