#include "node.h"

static fk_health_t health_at_boot[2];

static int note_health(void)
{
	return fk_store_health(OUTBOX, &health_at_boot[0]) |
	       fk_store_health(EVENTS, &health_at_boot[1]);
}

SYS_INIT(note_health, APPLICATION, 0);

ZTEST_SUITE(forward, NULL, NULL, start_afresh, NULL, NULL);

ZTEST(forward, test_a_boot_is_counted_unless_the_node_says_no)
{
	zassert_true(health_at_boot[0].boots >= 1);
	zassert_equal(health_at_boot[1].boots, 0);
}

ZTEST(forward, test_every_kind_of_append_is_guarded)
{
	fk_staged_group_t group;
	fk_batch_t batch;
	int64_t time_ms;

	append_hours(10, 11);
	reboot();
	zassert_equal(append_hour(OUTBOX, 35), -ERANGE);
	zassert_equal(fk_store_append_blob(OUTBOX, HOUR(9), 0, "", 0, NULL), -ERANGE);
	zassert_ok(fk_batch_init(&batch, &group, 1, NULL, 0));
	zassert_ok(fk_batch_push(&batch, HOUR(9), NULL, 0));
	zassert_equal(fk_store_commit(OUTBOX, &batch, NULL), -ERANGE);

	zassert_ok(fk_store_accept_time(OUTBOX, HOUR(9)));
	reboot();
	zassert_ok(fk_store_last_good_time(OUTBOX, &time_ms));
	zassert_equal(time_ms, HOUR(9));
	zassert_ok(fk_store_commit(OUTBOX, &batch, NULL));
	check_stack(CONFIG_MAIN_STACK_SIZE);
}

ZTEST(forward, test_each_log_has_its_own_policy)
{
	static struct fk_store_upload upload;
	static const uint8_t large[100];
	fk_entry_t entry;

	zassert_ok(append_hour(EVENTS, 2));
	zassert_ok(append_hour(EVENTS, 1));
	zassert_equal(fk_store_append_blob(EVENTS, HOUR(3), 0, large, 100, NULL), -ENOSPC);
	zassert_ok(fk_store_seek_cursor(EVENTS, 0, 2));
	zassert_ok(fk_store_upload_start(EVENTS, 0, &upload));
	zassert_ok(fk_store_upload_next(&upload, &entry, NULL, 0));
	zassert_true(entry.flagged);
	zassert_equal(fk_store_factory_reset(EVENTS, ""), -EACCES);

	zassert_ok(append_hour(PLAIN, 2));
	zassert_ok(append_hour(PLAIN, 1));
	zassert_equal(fk_store_upload_start(PLAIN, 0, &upload), -ENOTSUP);
	zassert_equal(fk_store_upload_next(&upload, &entry, NULL, 0), -ENODEV);
	zassert_equal(fk_store_prepare(BOOKKEEPING), -ENODEV);
}

ZTEST(forward, test_an_upload_resumes_where_it_was_acknowledged)
{
	static struct fk_store_upload upload;
	fk_cursor_t cursor;
	fk_sample_t sample;
	fk_entry_t entry;
	char text[3];

	append_hours(0, 1);
	zassert_ok(fk_store_append_blob(OUTBOX, HOUR(1), FK_TAG_TEXT, "hi", 3, NULL));
	zassert_ok(fk_store_upload_start(OUTBOX, 2, &upload));
	zassert_ok(fk_store_upload_next(&upload, &entry, &sample, 1));
	zassert_equal(sample.channel, FK_CHANNEL(0, 1));
	zassert_ok(fk_store_upload_acknowledge(&upload));
	zassert_ok(fk_store_upload_next(&upload, &entry, &sample, 1));

	reboot();
	zassert_ok(fk_store_open_cursor(OUTBOX, 2, &cursor));
	zassert_equal(cursor.pending, 1);
	zassert_ok(fk_store_upload_start(OUTBOX, 2, &upload));
	zassert_ok(fk_store_upload_next(&upload, &entry, &sample, 1));
	zassert_ok(fk_store_upload_blob(&upload, 0, text, sizeof(text), NULL));
	zassert_str_equal(text, "hi");
	zassert_equal(fk_store_upload_next(&upload, &entry, &sample, 1), -ENODATA);
}

ZTEST(forward, test_a_full_log_waits_for_its_packets_to_be_acknowledged)
{
	int hour = fill_outbox();
	uint8_t bytes[51], again[51];
	fk_packet_t packet = {0};
	fk_uplink_t uplink;
	uint32_t frame = 0;

	reboot();
	zassert_equal(append_hour(OUTBOX, hour), -ENOSPC);
	while (packet.next_seq < hour / 2U) {
		zassert_ok(
			fk_store_pack(OUTBOX, packet.next_seq, 0, UINT64_MAX, bytes, 51, &packet));
		uplink = (fk_uplink_t){
			.first_seq = packet.first_seq,
			.end_seq = packet.next_seq,
			.frame_count = ++frame,
		};
		zassert_ok(fk_store_note_uplink(OUTBOX, &uplink));
	}
	zassert_equal(fk_store_find_uplink(OUTBOX, frame - 4, &uplink), -ENOENT);
	zassert_ok(fk_store_find_uplink(OUTBOX, frame, &uplink));
	zassert_ok(fk_store_pack(OUTBOX, uplink.first_seq, 0, uplink.end_seq, again, 51, &packet));
	zassert_mem_equal(again, bytes, packet.length);

	zassert_ok(fk_store_acknowledge(OUTBOX, 0, packet.next_seq - 1));
	zassert_ok(append_hour(OUTBOX, hour));
}

ZTEST(forward, test_gc_frees_pushed_days_past_the_retention)
{
	int hour = fill_outbox();
	fk_statistics_t statistics;
	uint32_t blocks;
	fk_day_t day;

	zassert_ok(fk_store_open_cursor(OUTBOX, 1, NULL));
	zassert_ok(fk_store_mark_pushed(OUTBOX, INT32_MIN, fk_day_of(HOUR(hour))));
	zassert_ok(fk_store_gc(OUTBOX, HOUR(hour), &blocks));
	zassert_equal(blocks, 0);
	zassert_ok(fk_store_close_cursor(OUTBOX, 1));
	zassert_ok(fk_store_gc(OUTBOX, HOUR(hour), &blocks));
	zassert_equal(blocks, 3);
	zassert_ok(fk_store_prepare(OUTBOX));
	zassert_ok(fk_store_next_day(OUTBOX, INT32_MIN, &day));
	zassert_true(day.day > NEW_YEAR && day.pushed == day.entries);
	zassert_ok(fk_store_statistics(OUTBOX, &statistics));
	zassert_true(statistics.entries > 48 && statistics.backlog_entries == 0);
	check_stack(CONFIG_MAIN_STACK_SIZE);
}

ZTEST(forward, test_searches_and_summaries_need_no_logger)
{
	static struct fk_store_search search;
	const fk_condition_t high = {{.channel = 1}, .compare = FK_COMPARE_GREATER, .value = 6};
	char token[FK_PAGE_TOKEN_SIZE];
	fk_summary_t summary;
	fk_query_t query;
	fk_entry_t entry;
	float value;

	for (int hour = 0; hour < 10; hour++) {
		zassert_ok(append_hour(PLAIN, hour));
	}
	zassert_ok(fk_query_init(&query));
	query.conditions = &high;
	query.condition_count = 1;
	zassert_ok(fk_store_summarize(PLAIN, &query, &high.subject, UINT64_MAX, &summary, 1));
	zassert_true(summary.count == 3 && summary.mean == 8);

	for (int hour = 7; hour < 10; hour++) {
		zassert_ok(fk_store_search_start(PLAIN, &query, &search));
		zassert_ok(fk_store_search_next(&search, &entry, NULL, 0));
		zassert_ok(fk_store_search_value(&search, &high.subject, &value));
		zassert_equal(value, hour);
		zassert_equal(fk_store_search_blob(&search, 0, token, 1, NULL), -ENOENT);
		zassert_ok(fk_store_search_page(&search, true, token, sizeof(token)));
		query.page = token;
	}

	query.page = NULL;
	query.selection.latest = 2;
	zassert_ok(fk_store_summarize(PLAIN, &query, &high.subject, UINT64_MAX, &summary, 1));
	zassert_equal(summary.min, 8);
	check_stack(4096);
}

ZTEST(forward, test_a_factory_reset_keeps_the_identity)
{
	fk_identity_t identity = {.model = "gauge"};
	fk_day_t day;

	append_hours(0, 3);
	zassert_ok(fk_store_set_identity(OUTBOX, &identity));
	zassert_ok(fk_store_put(BOOKKEEPING, 1, "", 0));
	zassert_equal(fk_store_factory_reset(OUTBOX, "471"), -EACCES);
	zassert_ok(fk_store_factory_reset(OUTBOX, "4711"));
	reboot();
	identity.model[0] = '\0';
	zassert_ok(fk_store_identity(OUTBOX, &identity));
	zassert_str_equal(identity.model, "gauge");
	zassert_equal(fk_store_get(BOOKKEEPING, 1, NULL, 0, NULL), -ENOENT);
	zassert_equal(fk_store_next_day(OUTBOX, INT32_MIN, &day), -ENODATA);
}

ZTEST(forward, test_a_lost_record_store_costs_no_undelivered_entry)
{
	int hour = fill_outbox();
	fk_cursor_t cursor;

	zassert_ok(fk_store_acknowledge(OUTBOX, 0, hour));
	zassert_ok(fk_store_format(BOOKKEEPING));
	zassert_equal(append_hour(OUTBOX, hour), -ENOSPC);
	zassert_ok(fk_store_open_cursor(OUTBOX, 0, &cursor));
	zassert_equal(cursor.pending, (uint32_t)hour);
}
