/* The logger: clock guard, cursors, uplinks, days, reclaiming, identity and health. */

#include <string.h>

#include "support/node.h"

static struct node node;
static fk_logger_t *const logger = &node.logger;
static fk_channel_state_t channels[NODE_CHANNELS];

static void start(void)
{
	node_init(&node);
	node_boot(&node);
}

static void the_clock_guard_refuses_until_a_time_is_accepted(void)
{
	int64_t time_ms;

	start();
	CHECK_OK(fk_logger_last_good_time(logger, &time_ms));
	CHECK(time_ms == FK_NO_TIME);
	node_append_hours(&node, 10, 11);
	node_boot(&node);
	CHECK_RESULT(node_append(&node, 9, NULL), FK_ERR_CLOCK_BACKWARDS);
	CHECK_RESULT(fk_logger_append_blob(logger, HOUR(9000), FK_TAG_CBOR, "", 0, NULL),
		     FK_ERR_CLOCK_JUMP);
	CHECK_OK(fk_logger_accept_time(logger, HOUR(2)));
	node_boot(&node);
	CHECK_OK(fk_logger_last_good_time(logger, &time_ms));
	CHECK(time_ms == HOUR(2));
	node_append_hours(&node, 2, 3);
}

static void a_batch_is_flagged_or_kept(void)
{
	fk_staged_group_t groups[2];
	fk_sample_t samples[2], sample = {1, 0.5f};
	fk_reader_t reader;
	fk_batch_t batch;
	fk_entry_t entry;

	start();
	CHECK_OK(fk_batch_init(&batch, groups, 2, samples, 2));
	CHECK_OK(fk_batch_push(&batch, HOUR(5), &sample, 1));
	CHECK_OK(fk_batch_push(&batch, HOUR(4), &sample, 1));
	CHECK_RESULT(fk_logger_commit(logger, &batch, NULL), FK_ERR_CLOCK_BACKWARDS);
	node.config.clock_policy = FK_CLOCK_FLAG;
	node_boot(&node);
	CHECK_OK(fk_logger_commit(logger, &batch, NULL));
	CHECK_OK(fk_reader_init(&reader, &node.log, NULL, channels, NODE_CHANNELS));
	CHECK(fk_reader_next(&reader, &entry) == FK_OK && !entry.flagged);
	CHECK(fk_reader_next(&reader, &entry) == FK_OK && entry.flagged);
}

static void an_upload_resumes_and_counts_what_it_lost(void)
{
	fk_sample_t samples[2];
	fk_position_t position;
	fk_cursor_t cursor;
	fk_upload_t upload;
	fk_entry_t entry;

	start();
	CHECK_RESULT(fk_logger_find_cursor(logger, 3, &cursor), FK_ERR_NOT_FOUND);
	node_append_hours(&node, 0, 10);
	CHECK_OK(fk_logger_acknowledge(logger, 3, 4));
	node_append_hours(&node, 10, 2000);
	node_boot(&node);
	CHECK_OK(fk_logger_open_cursor(logger, 3, &cursor));
	CHECK(cursor.position.seq == 5 && cursor.lost > 0 && cursor.lost + cursor.pending == 1996);

	CHECK_OK(fk_upload_init(&upload, &node.log, &cursor.position, channels, NODE_CHANNELS));
	CHECK_OK(fk_upload_next(&upload, &entry));
	CHECK(entry.cause == FK_GAP_OVERWRITTEN && entry.length == cursor.lost);
	CHECK_OK(fk_upload_next(&upload, &entry));
	CHECK_OK(fk_upload_samples(&upload, samples, 2, NULL));
	CHECK(samples[0].value == 4 + cursor.lost);
	CHECK_RESULT(fk_upload_blob(&upload, 0, samples, 1, NULL), FK_ERR_NOT_FOUND);
	CHECK_OK(fk_upload_position(&upload, &position));
	CHECK_OK(fk_logger_advance(logger, 3, &position));
	CHECK_OK(fk_logger_find_cursor(logger, 3, &cursor));
	CHECK(cursor.position.seq == entry.end_seq && cursor.lost == 0);

	CHECK_OK(fk_logger_seek_cursor(logger, 3, 2000));
	CHECK(fk_logger_find_cursor(logger, 3, &cursor) == FK_OK && cursor.pending == 1);
	CHECK_OK(fk_logger_close_cursor(logger, 3));
	CHECK_RESULT(fk_logger_find_cursor(logger, 3, &cursor), FK_ERR_NOT_FOUND);
}

static void an_uplink_is_remembered(void)
{
	const fk_uplink_t sent = {.first_seq = 3, .end_seq = 8, .offset = 1, .frame_count = 70000};
	fk_uplink_t found;

	start();
	CHECK_RESULT(fk_logger_note_uplink(logger, &sent), FK_ERR_INVALID_ARGUMENT);
	node_append_hours(&node, 0, 10);
	CHECK_OK(fk_logger_note_uplink(logger, &sent));
	node_boot(&node);
	CHECK_OK(fk_logger_find_uplink(logger, 70000, &found));
	CHECK(memcmp(&found, &sent, sizeof(sent)) == 0);
	CHECK_RESULT(fk_logger_find_uplink(logger, 70016, &found), FK_ERR_NOT_FOUND);
}

static void pushed_days_make_room_in_a_log_that_refuses(void)
{
	fk_statistics_t statistics;
	uint32_t blocks;
	fk_day_t day;
	int hour = 0;

	node_init(&node);
	node.config.refuse_when_full = true;
	node_boot(&node);
	while (hour < 5000 && node_append(&node, hour, NULL) == FK_OK) {
		hour++;
	}
	CHECK_RESULT(node_append(&node, hour, NULL), FK_ERR_FULL);
	CHECK_OK(fk_logger_statistics(logger, &statistics));
	CHECK(statistics.backlog_entries == (uint32_t)hour && statistics.days_left == 0);

	CHECK_OK(fk_logger_mark_pushed(logger, INT32_MIN, NEW_YEAR + 19));
	CHECK_OK(fk_logger_next_day(logger, NEW_YEAR + 19, &day));
	CHECK(day.day == fk_day_of(HOUR(19 * 24)) && day.entries == 24 && day.pushed == 24);
	CHECK(day.first_seq == 19 * 24 + 1 && day.last_seq == 20 * 24);
	CHECK_RESULT(fk_logger_next_day(logger, NEW_YEAR + 999, &day), FK_ERR_END);
	CHECK(fk_logger_gc(logger, HOUR(7 * 24), &blocks) == FK_OK && blocks == 0);
	CHECK(fk_logger_gc(logger, HOUR(hour), &blocks) == FK_OK && blocks > 0);
	CHECK_OK(fk_logger_prepare(logger));
	CHECK_OK(node_append(&node, hour, NULL));
}

static void a_factory_reset_keeps_identity_and_health(void)
{
	fk_identity_t found, identity = {
				     .model = "twenty-four bytes long..",
				     .device_id = "7",
				     .date_style = FK_DATE_DAY_FIRST,
			     };
	fk_health_t health;
	fk_day_t day;

	node_init(&node);
	node.config.reset_code = "4711";
	node.config.daily_cap = 50;
	node_boot(&node);
	CHECK_OK(fk_identity_save(&node.records, &identity));
	node_append_hours(&node, 30, 31);
	CHECK_RESULT(fk_logger_append_blob(logger, HOUR(30), 0, &identity, 50, NULL),
		     FK_ERR_DAILY_CAP);
	CHECK_RESULT(fk_logger_factory_reset(logger, "4712"), FK_ERR_WRONG_CODE);
	CHECK_OK(fk_logger_factory_reset(logger, "4711"));
	node_boot(&node);
	CHECK_RESULT(fk_logger_next_day(logger, INT32_MIN, &day), FK_ERR_END);
	CHECK_OK(fk_identity_load(&node.records, &found));
	CHECK(memcmp(&found, &identity, sizeof(found)) == 0);
	CHECK_OK(fk_logger_health(logger, &health));
	CHECK(health.boots == 2 && health.first_day == NEW_YEAR + 1 && health.erases >= 8);
}

static void bad_arguments_are_refused(void)
{
	static fk_logger_t unused;
	fk_identity_t identity = {0};

	start();
	CHECK_RESULT(fk_logger_start(NULL), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_logger_start(&unused), FK_ERR_NOT_INITIALIZED);
	CHECK_RESULT(fk_logger_init(&unused, &node.log, NULL, NULL, channels, 2),
		     FK_ERR_BAD_POINTER);
	node.config.clock_policy = 3;
	CHECK_RESULT(fk_logger_init(&unused, &node.log, &node.records, &node.config, channels, 2),
		     FK_ERR_INVALID_ARGUMENT);
	CHECK_RESULT(fk_logger_open_cursor(logger, FK_MAX_CURSORS, NULL), FK_ERR_INVALID_ARGUMENT);
	CHECK_RESULT(fk_logger_advance(logger, 0, NULL), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_logger_mark_pushed(logger, 2, 1), FK_ERR_INVALID_ARGUMENT);
	CHECK_RESULT(fk_logger_factory_reset(logger, NULL), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_logger_health(logger, misaligned(&unused)), FK_ERR_BAD_POINTER);
	memset(identity.flash_model, 'x', sizeof(identity.flash_model));
	CHECK_RESULT(fk_identity_save(&node.records, &identity), FK_ERR_INVALID_ARGUMENT);
}

int main(void)
{
	RUN(the_clock_guard_refuses_until_a_time_is_accepted);
	RUN(a_batch_is_flagged_or_kept);
	RUN(an_upload_resumes_and_counts_what_it_lost);
	RUN(an_uplink_is_remembered);
	RUN(pushed_days_make_room_in_a_log_that_refuses);
	RUN(a_factory_reset_keeps_identity_and_health);
	RUN(bad_arguments_are_refused);
	return check_summary();
}
