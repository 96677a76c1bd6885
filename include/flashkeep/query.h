/* SPDX-License-Identifier: Apache-2.0 */
/* Generated from ffi/src by scripts/header. Do not edit. */

/**
 * @file
 * @brief Searching a log, paging through the results and summing them up.
 */

#ifndef FLASHKEEP_QUERY_H_
#define FLASHKEEP_QUERY_H_

#include <flashkeep/error.h>
#include <flashkeep/log.h>
#include <flashkeep/reader.h>

/** The most conditions in a query. */
#define FK_MAX_CONDITIONS    4
/** The most bytes in the name of a JSON field. */
#define FK_MAX_FIELD_NAME    31
/** For fk_query_t::tag: blobs with any tag, and groups. */
#define FK_ANY_TAG           -1
/** `<` */
#define FK_COMPARE_LESS      1
/** `<=` */
#define FK_COMPARE_AT_MOST   2
/** `==` */
#define FK_COMPARE_EQUAL     3
/** `!=` */
#define FK_COMPARE_NOT_EQUAL 4
/** `>=` */
#define FK_COMPARE_AT_LEAST  5
/** `>` */
#define FK_COMPARE_GREATER   6
/** Room for a page token, with its terminator. */
#define FK_PAGE_TOKEN_SIZE   33

/** Where in an entry a number is found. */
typedef struct fk_subject_t {
	/**
	 * A top-level field of a blob with #FK_TAG_JSON; `true` is 1 and `false` 0. NULL for a
	 * channel.
	 */
	const char *field;
	/** The channel of a group, if there is no field. */
	uint8_t channel;
	/** Must be zero. */
	uint8_t reserved[7];
} fk_subject_t;

/** A test of one number. An entry that lacks the number, or holds NaN, fails every test. */
typedef struct fk_condition_t {
	/** The number to test. */
	fk_subject_t subject;
	/** What to compare it with. */
	float value;
	/** One of the `FK_COMPARE_*` values. */
	uint8_t compare;
	/** Must be zero. */
	uint8_t reserved[3];
} fk_condition_t;

/** A selection with further tests. Start from fk_query_init(). Nothing is kept by pointer. */
typedef struct fk_query_t {
	/** Range, channel and order. Its `latest` counts entries that pass the tests below. */
	fk_selection_t selection;
	/** All of them must hold. */
	const fk_condition_t *conditions;
	/** At most #FK_MAX_CONDITIONS. */
	size_t condition_count;
	/** A token from fk_search_page() of a query that differed at most in `limit`, or NULL. */
	const char *page;
	/** Keeps the first match and every Nth after it. 0 and 1 keep all. */
	uint32_t every;
	/** The most entries to give, which is the size of a page; 0 for all. */
	uint32_t limit;
	/** Only blobs with this tag, or #FK_ANY_TAG. */
	int16_t tag;
	/** Only #FK_ENTRY_GROUP or only #FK_ENTRY_BLOB; 0 for both. */
	uint8_t kind;
	/** Must be zero. */
	uint8_t reserved[21];
} fk_query_t;

/** The memory of a search. */
typedef struct fk_search_t {
	fk_reader_t opaque_reader;
	uint64_t opaque[40];
} fk_search_t;

/** The finite values of one interval. While `count` is 0 the other fields are NaN. */
typedef struct fk_summary_t {
	/** How many there are. */
	uint32_t count;
	/** The least. */
	float min;
	/** The greatest. */
	float max;
	/** Their mean. */
	float mean;
	/** Used while summing. */
	float opaque;
} fk_summary_t;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/** Makes a query for everything, oldest first. */
int fk_query_init(fk_query_t *query);

/**
 * As fk_reader_init(), for a query. It reads the mounted log to find a page or the latest matches.
 *
 * @retval FK_ERR_INVALID_ARGUMENT The query is malformed, or its page token belongs to another.
 */
int fk_search_init(fk_search_t *search, fk_log_t *log, const fk_query_t *query,
		   fk_channel_state_t *channels, size_t channel_count);

/** As fk_reader_next(). Gaps that may have held matches are given too, and do not count. */
int fk_search_next(fk_search_t *search, fk_entry_t *entry);

/** As fk_reader_samples(). */
int fk_search_samples(fk_search_t *search, fk_sample_t *samples, size_t capacity, size_t *count);

/** As fk_reader_blob(). */
int fk_search_blob(fk_search_t *search, uint32_t offset, void *data, size_t capacity,
		   size_t *length);

/**
 * Gives a number from the entry that fk_search_next() last gave.
 *
 * @retval FK_ERR_NOT_FOUND It has no such number.
 */
int fk_search_value(fk_search_t *search, const fk_subject_t *subject, float *value);

/**
 * Writes a token for fk_query_t::page. It stays good across appends and reboots.
 *
 * @param search The search.
 * @param after The page after the last entry given so far, or else the one before the first.
 * @param[out] token A terminated string. Its page may be empty.
 * @param capacity At least #FK_PAGE_TOKEN_SIZE.
 * @retval FK_ERR_NOT_FOUND No entry has been given.
 */
int fk_search_page(fk_search_t *search, bool after, char *token, size_t capacity);

/**
 * Sums up one number over the results of a query, in a single pass.
 *
 * @param log A mounted log.
 * @param query Its channel is replaced by the subject's. NULL asks for everything.
 * @param subject The number.
 * @param interval_ms Summary `i` covers this long from `from_ms + i * interval_ms`. UINT64_MAX
 * gives one summary of everything, and needs no `from_ms`.
 * @param scratch Used only during the call.
 * @param scratch_count As many as the log has channel states.
 * @param[out] summaries One for each interval. Unspecified after a failure.
 * @param count How many intervals.
 */
int fk_log_summarize(fk_log_t *log, const fk_query_t *query, const fk_subject_t *subject,
		     uint64_t interval_ms, fk_channel_state_t *scratch, size_t scratch_count,
		     fk_summary_t *summaries, size_t count);

#ifdef __cplusplus
} // extern "C"
#endif // __cplusplus

#endif /* FLASHKEEP_QUERY_H_ */
