/* Cursors, uploads, days and uplinks. */

#include "forward/forward.h"

int fk_store_open_cursor(const struct device *log, uint8_t id, fk_cursor_t *cursor)
{
	return fk_store_errno(FK_CALL_LOGGER(log, fk_logger_open_cursor, id, cursor));
}

int fk_store_acknowledge(const struct device *log, uint8_t id, uint64_t seq)
{
	return fk_store_errno(FK_CALL_LOGGER(log, fk_logger_acknowledge, id, seq));
}

int fk_store_seek_cursor(const struct device *log, uint8_t id, uint64_t seq)
{
	return fk_store_errno(FK_CALL_LOGGER(log, fk_logger_seek_cursor, id, seq));
}

int fk_store_close_cursor(const struct device *log, uint8_t id)
{
	return fk_store_errno(FK_CALL_LOGGER(log, fk_logger_close_cursor, id));
}

static int start_upload(fk_logger_t *logger, const struct device *log, uint8_t id,
			struct fk_store_upload *upload)
{
	fk_cursor_t cursor;
	int result = fk_logger_open_cursor(logger, id, &cursor);

	if (result == 0) {
		result = fk_upload_init(&upload->handle, fk_config(log)->log, &cursor.position,
					upload->channels, ARRAY_SIZE(upload->channels));
	}
	if (result == 0) {
		upload->log = log;
		upload->id = id;
	}
	return result;
}

int fk_store_upload_start(const struct device *log, uint8_t id, struct fk_store_upload *upload)
{
	if (upload == NULL) {
		return -EFAULT;
	}
	upload->log = NULL;
	return fk_store_errno(FK_CALL_LOGGER(log, start_upload, log, id, upload));
}

static int next_entry(fk_upload_t *upload, fk_entry_t *entry, fk_sample_t *samples, size_t capacity)
{
	int result = fk_upload_next(upload, entry);

	if (result == 0 && entry->kind == FK_ENTRY_GROUP && samples != NULL) {
		result = fk_upload_samples(upload, samples, capacity, NULL);
	}
	return result;
}

int fk_store_upload_next(struct fk_store_upload *upload, fk_entry_t *entry, fk_sample_t *samples,
			 size_t capacity)
{
	return fk_store_errno(FK_CALL_READER(upload, next_entry, entry, samples, capacity));
}

int fk_store_upload_blob(struct fk_store_upload *upload, uint32_t offset, void *data,
			 size_t capacity, size_t *length)
{
	return fk_store_errno(
		FK_CALL_READER(upload, fk_upload_blob, offset, data, capacity, length));
}

static int acknowledge_upload(fk_logger_t *logger, struct fk_store_upload *upload)
{
	fk_position_t position;
	int result = fk_upload_position(&upload->handle, &position);

	return result == 0 ? fk_logger_advance(logger, upload->id, &position) : result;
}

int fk_store_upload_acknowledge(struct fk_store_upload *upload)
{
	if (upload == NULL) {
		return -EFAULT;
	}
	return fk_store_errno(FK_CALL_LOGGER(upload->log, acknowledge_upload, upload));
}

int fk_store_next_day(const struct device *log, int32_t from_day, fk_day_t *day)
{
	return fk_store_errno(FK_CALL_LOGGER(log, fk_logger_next_day, from_day, day));
}

int fk_store_mark_pushed(const struct device *log, int32_t first_day, int32_t last_day)
{
	return fk_store_errno(FK_CALL_LOGGER(log, fk_logger_mark_pushed, first_day, last_day));
}

int fk_store_note_uplink(const struct device *log, const fk_uplink_t *uplink)
{
	return fk_store_errno(FK_CALL_LOGGER(log, fk_logger_note_uplink, uplink));
}

int fk_store_find_uplink(const struct device *log, uint32_t frame_count, fk_uplink_t *uplink)
{
	return fk_store_errno(FK_CALL_LOGGER(log, fk_logger_find_uplink, frame_count, uplink));
}
