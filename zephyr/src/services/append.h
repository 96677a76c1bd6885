/* fk_store_append() and fk_store_append_blob(), with the exact result. */

#ifndef FLASHKEEP_APPEND_H
#define FLASHKEEP_APPEND_H

#include "store.h"

int fk_write_group(const struct device *log, int64_t time_ms, const fk_sample_t *samples,
		   size_t count, uint64_t *seq);
int fk_write_blob(const struct device *log, int64_t time_ms, uint8_t tag, const void *data,
		  size_t length, uint64_t *seq);

#endif /* FLASHKEEP_APPEND_H */
