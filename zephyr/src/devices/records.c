/* The functions of a record store. */

#include "devices/devices.h"

static int init_records(const struct device *records)
{
	const struct fk_store_config *config = fk_config(records);
	int result = config->steps.describe(records);

	if (result != 0) {
		return result;
	}
	return fk_records_init(config->records, &fk_data(records)->medium, config->index,
			       config->index_count);
}

int fk_mount_records(const struct device *records)
{
	int result = init_records(records);

	return result == 0 ? fk_records_mount(fk_config(records)->records) : result;
}

int fk_format_records(const struct device *records)
{
	int result = fk_data(records)->mounted ? 0 : init_records(records);

	return result == 0 ? fk_records_format(fk_config(records)->records) : result;
}

int fk_store_lock_records(const struct device *records, fk_records_t **handle)
{
	int result = fk_store_lend(records, FK_STORE_RECORDS, handle);

	if (result == 0) {
		*handle = fk_config(records)->records;
	}
	return fk_store_errno(result);
}

int fk_store_put(const struct device *records, uint32_t key, const void *value, size_t length)
{
	return fk_store_errno(FK_CALL_RECORDS(records, fk_records_put, key, value, length));
}

int fk_store_get(const struct device *records, uint32_t key, void *value, size_t capacity,
		 fk_record_t *record)
{
	return fk_store_errno(
		FK_CALL_RECORDS(records, fk_records_get, key, value, capacity, record));
}

int fk_store_delete(const struct device *records, uint32_t key)
{
	return fk_store_errno(FK_CALL_RECORDS(records, fk_records_delete, key));
}

int fk_store_transact(const struct device *records, const fk_change_t *changes, size_t count)
{
	return fk_store_errno(FK_CALL_RECORDS(records, fk_records_transact, changes, count));
}

int fk_store_next_record(const struct device *records, uint32_t mask, uint32_t pattern,
			 uint64_t *token, fk_record_t *record)
{
	return fk_store_errno(
		FK_CALL_RECORDS(records, fk_records_next, mask, pattern, token, record));
}

int fk_store_records_status(const struct device *records, fk_records_status_t *status)
{
	return fk_store_errno(FK_CALL_RECORDS(records, fk_records_status, status));
}
