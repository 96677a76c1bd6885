/* Searches, summaries and packets, which work on any log. */

#include "forward/forward.h"

int fk_start_search(const struct device *log, const fk_query_t *query,
		    struct fk_store_search *search)
{
	if (search == NULL) {
		return FK_ERR_BAD_POINTER;
	}

	int result =
		FK_WITH_LOG(log, fk_search_init(&search->handle, fk_config(log)->log, query,
						search->channels, ARRAY_SIZE(search->channels)));

	search->log = result == 0 ? log : NULL;
	return result;
}

int fk_search_entry(struct fk_store_search *search, fk_entry_t *entry, fk_sample_t *samples,
		    size_t capacity)
{
	int result = FK_CALL_READER(search, fk_search_next, entry);

	if (result == 0 && entry->kind == FK_ENTRY_GROUP && samples != NULL) {
		result = fk_search_samples(&search->handle, samples, capacity, NULL);
	}
	return result;
}

int fk_store_search_start(const struct device *log, const fk_query_t *query,
			  struct fk_store_search *search)
{
	return fk_store_errno(fk_start_search(log, query, search));
}

int fk_store_search_next(struct fk_store_search *search, fk_entry_t *entry, fk_sample_t *samples,
			 size_t capacity)
{
	return fk_store_errno(fk_search_entry(search, entry, samples, capacity));
}

int fk_store_search_blob(struct fk_store_search *search, uint32_t offset, void *data,
			 size_t capacity, size_t *length)
{
	return fk_store_errno(
		FK_CALL_READER(search, fk_search_blob, offset, data, capacity, length));
}

int fk_store_search_value(struct fk_store_search *search, const fk_subject_t *subject, float *value)
{
	return fk_store_errno(FK_CALL_READER(search, fk_search_value, subject, value));
}

int fk_store_search_page(struct fk_store_search *search, bool after, char *token, size_t capacity)
{
	return fk_store_errno(FK_CALL_READER(search, fk_search_page, after, token, capacity));
}

/* Too large for a stack. All logs share it; its lock is taken after a log's. */
static fk_channel_state_t scratch[2 * CONFIG_FLASHKEEP_MAX_CHANNELS];
static K_MUTEX_DEFINE(scratch_lock);

#define WITH_SCRATCH(log, call)                                                                    \
	FK_WITH_LOG(log, ({                                                                        \
			    k_mutex_lock(&scratch_lock, K_FOREVER);                                \
			    int called = call;                                                     \
			    k_mutex_unlock(&scratch_lock);                                         \
			    called;                                                                \
		    }))

int fk_summarize(const struct device *log, const fk_query_t *query, const fk_subject_t *subject,
		 uint64_t interval_ms, fk_summary_t *summaries, size_t count)
{
	return WITH_SCRATCH(log, fk_log_summarize(fk_config(log)->log, query, subject, interval_ms,
						  scratch, CONFIG_FLASHKEEP_MAX_CHANNELS, summaries,
						  count));
}

int fk_pack(const struct device *log, uint64_t first_seq, uint32_t offset, uint64_t end_seq,
	    void *data, size_t capacity, fk_packet_t *packet)
{
	return WITH_SCRATCH(log,
			    fk_packet_pack(fk_config(log)->log, first_seq, offset, end_seq, scratch,
					   ARRAY_SIZE(scratch), data, capacity, packet));
}

int fk_store_summarize(const struct device *log, const fk_query_t *query,
		       const fk_subject_t *subject, uint64_t interval_ms, fk_summary_t *summaries,
		       size_t count)
{
	return fk_store_errno(fk_summarize(log, query, subject, interval_ms, summaries, count));
}

int fk_store_pack(const struct device *log, uint64_t first_seq, uint32_t offset, uint64_t end_seq,
		  void *data, size_t capacity, fk_packet_t *packet)
{
	return fk_store_errno(fk_pack(log, first_seq, offset, end_seq, data, capacity, packet));
}
