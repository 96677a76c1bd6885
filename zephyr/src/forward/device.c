/* Identity, health and the factory reset. */

#include "forward/forward.h"

static fk_records_t *records_of(const struct device *log)
{
	return fk_config(fk_config(log)->record_store)->records;
}

int fk_load_identity(const struct device *log, fk_identity_t *identity)
{
	int result = fk_enter_logger(log);

	return result != 0 ? result
			   : fk_store_leave(log, fk_identity_load(records_of(log), identity));
}

int fk_save_identity(const struct device *log, const fk_identity_t *identity)
{
	int result = fk_enter_logger(log);

	return result != 0 ? result
			   : fk_store_leave(log, fk_identity_save(records_of(log), identity));
}

int fk_store_identity(const struct device *log, fk_identity_t *identity)
{
	return fk_store_errno(fk_load_identity(log, identity));
}

int fk_store_set_identity(const struct device *log, const fk_identity_t *identity)
{
	return fk_store_errno(fk_save_identity(log, identity));
}

int fk_store_health(const struct device *log, fk_health_t *health)
{
	return fk_store_errno(FK_CALL_LOGGER(log, fk_logger_health, health));
}

int fk_store_statistics(const struct device *log, fk_statistics_t *statistics)
{
	return fk_store_errno(FK_CALL_LOGGER(log, fk_logger_statistics, statistics));
}

int fk_store_factory_reset(const struct device *log, const char *code)
{
	return fk_store_errno(FK_CALL_LOGGER(log, fk_logger_factory_reset, code));
}
