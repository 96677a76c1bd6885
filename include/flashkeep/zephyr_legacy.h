/**
 * @file
 * @brief Migrations that devicetree declares. Needs CONFIG_FLASHKEEP_LEGACY.
 */

#ifndef FLASHKEEP_ZEPHYR_LEGACY_H
#define FLASHKEEP_ZEPHYR_LEGACY_H

#include <flashkeep/zephyr.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * @brief Runs a migration to its end, or tells what a finished one did.
 *
 * Boot has already called it unless the node has `zephyr,deferred-init`. It holds the lock of the
 * destination throughout. Once it has returned 0, the old store may be erased.
 *
 * @param migration A "flashkeep,migration" device.
 * @param[out] report What was done, over all boots. May be NULL.
 * @return 0, or the errno of a result of fk_log_migrate() or fk_records_migrate(). The cause is
 *         logged, and the next call goes on from where this one stopped.
 */
int fk_store_migrate(const struct device *migration, fk_migration_report_t *report);

#ifdef __cplusplus
}
#endif

#endif /* FLASHKEEP_ZEPHYR_LEGACY_H */
