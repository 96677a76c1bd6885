/* Mounting and reading a log. */

#include "devices/devices.h"

static int init_log(const struct device *log)
{
	const struct fk_store_config *config = fk_config(log);
	int result = config->steps.describe(log);

	if (result == 0) {
		result = fk_log_init(config->log, &fk_data(log)->medium, config->channels,
				     CONFIG_FLASHKEEP_MAX_CHANNELS);
	}
	return result == 0 ? fk_log_set_verify(config->log, config->verify) : result;
}

int fk_mount_log(const struct device *log)
{
	int result = init_log(log);

	return result == 0 ? fk_log_mount(fk_config(log)->log) : result;
}

int fk_format_log(const struct device *log)
{
	int result = fk_data(log)->mounted ? 0 : init_log(log);

	return result == 0 ? fk_log_format(fk_config(log)->log) : result;
}

int fk_store_lock_log(const struct device *log, fk_log_t **handle)
{
	int result = fk_store_lend(log, FK_STORE_LOG, handle);

	if (result == 0) {
		*handle = fk_config(log)->log;
	}
	return fk_store_errno(result);
}

int fk_store_log_status(const struct device *log, fk_log_status_t *status)
{
	return fk_store_errno(FK_CALL_LOG(log, fk_log_status, status));
}

int fk_start_reader(const struct device *log, const fk_selection_t *selection,
		    struct fk_store_reader *reader)
{
	if (reader == NULL) {
		return FK_ERR_BAD_POINTER;
	}
	reader->log = NULL;

	int result =
		FK_WITH_LOG(log, fk_reader_init(&reader->handle, fk_config(log)->log, selection,
						reader->channels, ARRAY_SIZE(reader->channels)));

	if (result == 0) {
		reader->log = log;
	}
	return result;
}

int fk_read_entry(struct fk_store_reader *reader, fk_entry_t *entry, fk_sample_t *samples,
		  size_t capacity)
{
	if (reader == NULL) {
		return FK_ERR_BAD_POINTER;
	}

	int result = fk_store_enter(reader->log, FK_STORE_LOG);

	if (result != 0) {
		return result;
	}
	result = fk_reader_next(&reader->handle, entry);
	if (result == 0 && entry->kind == FK_ENTRY_GROUP && samples != NULL) {
		result = fk_reader_samples(&reader->handle, samples, capacity, NULL);
	}
	return fk_store_leave(reader->log, result);
}

int fk_store_read_start(const struct device *log, const fk_selection_t *selection,
			struct fk_store_reader *reader)
{
	return fk_store_errno(fk_start_reader(log, selection, reader));
}

int fk_store_read_next(struct fk_store_reader *reader, fk_entry_t *entry, fk_sample_t *samples,
		       size_t capacity)
{
	return fk_store_errno(fk_read_entry(reader, entry, samples, capacity));
}

int fk_store_read_blob(struct fk_store_reader *reader, uint32_t offset, void *data, size_t capacity,
		       size_t *length)
{
	if (reader == NULL) {
		return fk_store_errno(FK_ERR_BAD_POINTER);
	}
	return fk_store_errno(FK_WITH_LOG(
		reader->log, fk_reader_blob(&reader->handle, offset, data, capacity, length)));
}
