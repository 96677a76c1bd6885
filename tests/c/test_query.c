/* Searches, pages and summaries. */

#include <string.h>

#include "support/node.h"

static struct node node;
static fk_search_t search;
static fk_query_t query;
static fk_channel_state_t channels[NODE_CHANNELS];

/* Hours 0 to 19 are groups with numbers 1 to 20. Two blobs follow. */
static void start(void)
{
	static const char json[] = "{\"open\":true,\"pm25\":12.5}";

	node_init(&node);
	node_boot(&node);
	node_append_hours(&node, 0, 20);
	CHECK_OK(fk_log_append_blob(&node.log, HOUR(20), FK_TAG_TEXT, json, strlen(json), NULL));
	CHECK_OK(fk_log_append_blob(&node.log, HOUR(21), FK_TAG_JSON, json, strlen(json), NULL));
	CHECK_OK(fk_query_init(&query));
}

static int begin(void)
{
	return fk_search_init(&search, &node.log, &query, channels, NODE_CHANNELS);
}

/* The query is to find `count` entries, `step` apart. */
static void check_finds(uint64_t first_seq, int step, int count)
{
	fk_entry_t entry;

	CHECK_OK(begin());
	for (int index = 0; index < count; index++) {
		CHECK_OK(fk_search_next(&search, &entry));
		CHECK(entry.seq == first_seq + index * step);
	}
	CHECK_RESULT(fk_search_next(&search, &entry), FK_ERR_END);
}

static void conditions_and_pages_narrow_a_search(void)
{
	const fk_condition_t conditions[] = {
		{.subject.channel = 1, .compare = FK_COMPARE_AT_LEAST, .value = 4},
		{.subject.channel = 2, .compare = FK_COMPARE_LESS, .value = 30},
	};
	char token[FK_PAGE_TOKEN_SIZE];

	start();
	query.conditions = conditions;
	query.condition_count = COUNT_OF(conditions);
	query.every = 2;
	query.limit = 4;
	check_finds(5, 2, 4);
	CHECK_RESULT(fk_search_page(&search, true, token, sizeof(token) - 1),
		     FK_ERR_BUFFER_TOO_SMALL);
	CHECK_OK(fk_search_page(&search, true, token, sizeof(token)));
	query.page = token;
	check_finds(13, 2, 2);
	CHECK_OK(fk_search_page(&search, false, token, sizeof(token)));
	check_finds(5, 2, 4);

	query.every = 3;
	CHECK_RESULT(begin(), FK_ERR_INVALID_ARGUMENT);
	CHECK_RESULT(fk_search_page(&search, true, token, sizeof(token)), FK_ERR_NOT_INITIALIZED);
}

static void json_fields_can_be_tested_and_read(void)
{
	const fk_condition_t open = {
		.subject.field = "open", .compare = FK_COMPARE_EQUAL, .value = 1};
	fk_entry_t entry;
	size_t count;
	char text[4];
	float value;

	start();
	query.kind = FK_ENTRY_BLOB;
	check_finds(21, 1, 2);
	query.tag = FK_TAG_TEXT;
	check_finds(21, 1, 1);

	query.tag = FK_ANY_TAG;
	query.conditions = &open;
	query.condition_count = 1;
	CHECK_OK(begin());
	CHECK(fk_search_next(&search, &entry) == FK_OK && entry.seq == 22);
	CHECK_OK(fk_search_value(&search, &(fk_subject_t){.field = "pm25"}, &value));
	CHECK(value == 12.5f);
	CHECK_RESULT(fk_search_value(&search, &(fk_subject_t){.channel = 1}, &value),
		     FK_ERR_NOT_FOUND);
	CHECK_OK(fk_search_blob(&search, 2, text, sizeof(text), NULL));
	CHECK(memcmp(text, "open", 4) == 0);
	CHECK(fk_search_samples(&search, NULL, 0, &count) == FK_OK && count == 0);
}

static void summaries_cover_their_intervals(void)
{
	fk_summary_t found[3];

	start();
	query.selection.from_ms = HOUR(6);
	CHECK_OK(fk_log_summarize(&node.log, &query, &(fk_subject_t){.channel = 2},
				  HOUR(10) - HOUR(0), channels, NODE_CHANNELS, found, 3));
	CHECK(found[0].count == 10 && found[0].min == 12 && found[0].max == 30);
	CHECK(found[1].count == 4 && found[1].mean == 35 && found[2].count == 0);
}

static void malformed_queries_are_refused(void)
{
	fk_condition_t conditions[FK_MAX_CONDITIONS + 1] = {0};

	start();
	query.conditions = conditions;
	query.condition_count = 1;
	CHECK_RESULT(begin(), FK_ERR_INVALID_ARGUMENT);
	for (size_t index = 0; index < COUNT_OF(conditions); index++) {
		conditions[index].compare = FK_COMPARE_NOT_EQUAL;
	}
	query.condition_count = COUNT_OF(conditions);
	CHECK_RESULT(begin(), FK_ERR_INVALID_ARGUMENT);
	query.conditions = NULL;
	CHECK_RESULT(begin(), FK_ERR_BAD_POINTER);

	CHECK_OK(fk_query_init(&query));
	query.page = "no token";
	CHECK_RESULT(begin(), FK_ERR_INVALID_ARGUMENT);
	memset(&query, 0, sizeof(query));
	CHECK_RESULT(begin(), FK_ERR_INVALID_ARGUMENT);
}

int main(void)
{
	RUN(conditions_and_pages_narrow_a_search);
	RUN(json_fields_can_be_tested_and_read);
	RUN(summaries_cover_their_intervals);
	RUN(malformed_queries_are_refused);
	return check_summary();
}
