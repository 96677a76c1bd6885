/* Starting a log's logger, reclaiming and the clock. */

#include <zephyr/logging/log.h>

#include "forward/forward.h"

LOG_MODULE_DECLARE(flashkeep, CONFIG_FLASHKEEP_LOG_LEVEL);

static int mount_records(const struct device *log)
{
	return FK_WITH_RECORDS(fk_config(log)->record_store, 0);
}

int fk_attach_logger(const struct device *log)
{
	const struct fk_store_config *config = fk_config(log);
	struct fk_forward_data *data = fk_forward_of(log)->data;

	/* Only once, so that a boot is counted once. */
	if (!data->initialized) {
		int result = fk_logger_init(
			&data->logger, config->log, fk_config(config->record_store)->records,
			&fk_forward_of(log)->config, data->scratch, ARRAY_SIZE(data->scratch));

		if (result != 0) {
			return result;
		}
		data->initialized = true;
	}

	int mounted = mount_records(log);
	int started = fk_logger_start(&data->logger);

	/* The log stays readable, and the logger's next call tries again. */
	if (started != 0) {
		LOG_WRN("%s: cannot start its logger: %s", log->name,
			fk_strerror(mounted != 0 ? mounted : started));
	}
	return fk_save_description(log);
}

static int ready_logger(const struct device *log)
{
	return fk_has_logger(log) ? mount_records(log) : -ENOTSUP;
}

int fk_enter_logger(const struct device *log)
{
	int result = fk_store_enter(log, FK_STORE_LOG);

	if (result == 0 && (result = ready_logger(log)) != 0) {
		fk_store_leave(log, result);
	}
	return result;
}

int fk_store_lock_logger(const struct device *log, fk_logger_t **handle)
{
	int result = fk_store_lend(log, FK_STORE_LOG, handle);

	if (result == 0 && (result = ready_logger(log)) != 0) {
		fk_store_unlock(log);
	}
	if (result == 0) {
		*handle = fk_logger_of(log);
	}
	return fk_store_errno(result);
}

int fk_store_gc(const struct device *log, int64_t now_ms, uint32_t *blocks)
{
	return fk_store_errno(FK_CALL_LOGGER(log, fk_logger_gc, now_ms, blocks));
}

int fk_store_prepare(const struct device *log)
{
	return fk_store_errno(FK_CALL_LOGGER(log, fk_logger_prepare));
}

int fk_store_last_good_time(const struct device *log, int64_t *time_ms)
{
	return fk_store_errno(FK_CALL_LOGGER(log, fk_logger_last_good_time, time_ms));
}

int fk_store_accept_time(const struct device *log, int64_t time_ms)
{
	return fk_store_errno(FK_CALL_LOGGER(log, fk_logger_accept_time, time_ms));
}
