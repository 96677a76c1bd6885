/* Appending to a log, through its logger if it has one. */

#include "services/append.h"

#include "forward/forward.h"

#define WRITE(log, verb, ...)                                                                      \
	(IS_ENABLED(CONFIG_FLASHKEEP_FORWARD) && fk_store_is(log, FK_STORE_LOG) &&                 \
			 fk_has_logger(log)                                                        \
		 ? FK_CALL_LOGGER(log, fk_logger_##verb, __VA_ARGS__)                              \
		 : FK_CALL_LOG(log, fk_log_##verb, __VA_ARGS__))

int fk_write_group(const struct device *log, int64_t time_ms, const fk_sample_t *samples,
		   size_t count, uint64_t *seq)
{
	return WRITE(log, append, time_ms, samples, count, seq);
}

int fk_write_blob(const struct device *log, int64_t time_ms, uint8_t tag, const void *data,
		  size_t length, uint64_t *seq)
{
	return WRITE(log, append_blob, time_ms, tag, data, length, seq);
}

int fk_store_append(const struct device *log, int64_t time_ms, const fk_sample_t *samples,
		    size_t count, uint64_t *seq)
{
	return fk_store_errno(fk_write_group(log, time_ms, samples, count, seq));
}

int fk_store_append_blob(const struct device *log, int64_t time_ms, uint8_t tag, const void *data,
			 size_t length, uint64_t *seq)
{
	return fk_store_errno(fk_write_blob(log, time_ms, tag, data, length, seq));
}

int fk_store_commit(const struct device *log, fk_batch_t *batch, uint64_t *first_seq)
{
	return fk_store_errno(WRITE(log, commit, batch, first_seq));
}
