/* What the store-and-forward files share. */

#ifndef FLASHKEEP_FORWARD_H
#define FLASHKEEP_FORWARD_H

#include <flashkeep/zephyr_forward.h>

#include "devices/devices.h"

struct fk_forward_data {
	fk_logger_t logger;
	fk_channel_state_t scratch[CONFIG_FLASHKEEP_MAX_CHANNELS];
	bool initialized;
};

struct fk_forward {
	fk_logger_config_t config;
	struct fk_forward_data *data;
};

static inline const struct fk_forward *fk_forward_of(const struct device *log)
{
	return fk_config(log)->attachment;
}

/* A macro, so that what it rules out is not linked even without optimisation. */
#define fk_has_logger(log) (IS_ENABLED(CONFIG_FLASHKEEP_FORWARD) && fk_forward_of(log) != NULL)

static inline fk_logger_t *fk_logger_of(const struct device *log)
{
	return &fk_forward_of(log)->data->logger;
}

/* The attach step of a log with a logger. */
int fk_attach_logger(const struct device *log);

/* As fk_store_enter(), and mounts the log's record store too. -ENOTSUP without a logger. */
int fk_enter_logger(const struct device *log);

/* The result of `function(logger, ...)`, called while the logger is entered. */
#define FK_CALL_LOGGER(log, function, ...)                                                         \
	({                                                                                         \
		int entered = fk_enter_logger(log);                                                \
		entered != 0 ? entered                                                             \
			     : fk_store_leave(log, function(fk_logger_of(log), ##__VA_ARGS__));    \
	})

/* The result of `function(handle, ...)` of a search or an upload, with its log entered. */
#define FK_CALL_READER(search, function, ...)                                                      \
	((search) == NULL ? FK_ERR_BAD_POINTER                                                     \
			  : FK_WITH_LOG((search)->log, function(&(search)->handle, __VA_ARGS__)))

/* Functions of zephyr_forward.h, with the exact result. */
int fk_start_search(const struct device *log, const fk_query_t *query,
		    struct fk_store_search *search);
int fk_search_entry(struct fk_store_search *search, fk_entry_t *entry, fk_sample_t *samples,
		    size_t capacity);
int fk_summarize(const struct device *log, const fk_query_t *query, const fk_subject_t *subject,
		 uint64_t interval_ms, fk_summary_t *summaries, size_t count);
int fk_pack(const struct device *log, uint64_t first_seq, uint32_t offset, uint64_t end_seq,
	    void *data, size_t capacity, fk_packet_t *packet);
int fk_load_identity(const struct device *log, fk_identity_t *identity);
int fk_save_identity(const struct device *log, const fk_identity_t *identity);

#endif /* FLASHKEEP_FORWARD_H */
