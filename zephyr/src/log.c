/* The functions of a log. */

#include "forward/forward.h"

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

int fk_write_group(const struct device *log, int64_t time_ms, const fk_sample_t *samples,
		   size_t count, uint64_t *seq)
{
	if (fk_has_logger(log)) {
		return FK_CALL_LOGGER(log, fk_logger_append, time_ms, samples, count, seq);
	}
	return fk_log_append(fk_config(log)->log, time_ms, samples, count, seq);
}

int fk_write_blob(const struct device *log, int64_t time_ms, uint8_t tag, const void *data,
		  size_t length, uint64_t *seq)
{
	if (fk_has_logger(log)) {
		return FK_CALL_LOGGER(log, fk_logger_append_blob, time_ms, tag, data, length, seq);
	}
	return fk_log_append_blob(fk_config(log)->log, time_ms, tag, data, length, seq);
}

static int write_batch(const struct device *log, fk_batch_t *batch, uint64_t *first_seq)
{
	if (fk_has_logger(log)) {
		return FK_CALL_LOGGER(log, fk_logger_commit, batch, first_seq);
	}
	return fk_log_commit(fk_config(log)->log, batch, first_seq);
}

int fk_store_append(const struct device *log, int64_t time_ms, const fk_sample_t *samples,
		    size_t count, uint64_t *seq)
{
	return fk_store_errno(FK_WITH_LOG(log, fk_write_group(log, time_ms, samples, count, seq)));
}

int fk_store_append_blob(const struct device *log, int64_t time_ms, uint8_t tag, const void *data,
			 size_t length, uint64_t *seq)
{
	return fk_store_errno(
		FK_WITH_LOG(log, fk_write_blob(log, time_ms, tag, data, length, seq)));
}

int fk_store_commit(const struct device *log, fk_batch_t *batch, uint64_t *first_seq)
{
	return fk_store_errno(FK_WITH_LOG(log, write_batch(log, batch, first_seq)));
}

int fk_store_log_status(const struct device *log, fk_log_status_t *status)
{
	return fk_store_errno(FK_WITH_LOG(log, fk_log_status(fk_config(log)->log, status)));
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
