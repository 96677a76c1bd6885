/* The hourly archive, in a temporary directory. Host only. */

#define _XOPEN_SOURCE 700

#include <ftw.h>
#include <stdlib.h>
#include <string.h>

#include "support/node.h"
#include "support/posix_files.h"

/* 2020-04-20T11:00:00Z */
#define START   INT64_C(1587380400000)
#define HOUR_MS INT64_C(3600000)

static fk_archive_t archive;
static fk_archive_reader_t reader;
static fk_archive_item_t item;
static fk_archive_path_t path;
static fk_archive_description_t description;

static void start(const char *table, uint8_t id)
{
	path = (fk_archive_path_t){&posix_files, "db/", "40045", table};
	description = (fk_archive_description_t){0x12030456, 0x42, id, "Air monitor", {0}};
	CHECK_OK(fk_archive_init(&archive, &path));
	CHECK_OK(fk_archive_create(&archive, &description));
}

/* One record for each letter, `step` apart. */
static void insert(const char *letters, int64_t step)
{
	for (uint32_t index = 0; letters[index] != '\0'; index++) {
		CHECK_OK(fk_archive_insert(&archive, START + index * step, index, &letters[index],
					   1));
	}
}

/* Whether the payloads of a range, joined, are `expected`. Damage counts as a question mark. */
static bool selects(int64_t from, int64_t to, const char *expected)
{
	char text[32] = "";
	size_t length = 0;
	int result;

	CHECK_OK(fk_archive_select(&reader, &path, from, to));
	while ((result = fk_archive_next(&reader, &text[length], 8, &item)) == FK_OK) {
		if (item.damage != FK_OK) {
			text[length] = '?';
		}
		length += item.damage != FK_OK ? 1 : item.length;
		CHECK(posix.open_files == 0);
	}
	CHECK_RESULT(result, FK_ERR_END);
	return length == strlen(expected) && memcmp(text, expected, length) == 0;
}

static bool holds(const char *expected)
{
	return selects(INT64_MIN, INT64_MAX, expected);
}

static void records_are_inserted_selected_and_changed(void)
{
	fk_archive_description_t found;

	start("levels", FK_ARCHIVE_ID_TENTHS);
	insert("abcde", HOUR_MS / 2 + 150);
	CHECK(access("db/40045/levels/20200420/13.mpd", F_OK) == 0);
	CHECK(selects(START + 1, START + 2 * HOUR_MS, "bcd"));
	CHECK(item.time_ms == START + 3 * HOUR_MS / 2 + 400 && item.id == FK_ARCHIVE_ID_TENTHS);
	CHECK(item.schema_version == 0x12030456 && item.number == 0);
	CHECK_OK(fk_archive_update(&archive, item.time_ms, 0, 0, "DD", 2));
	CHECK_OK(fk_archive_delete(&archive, START, 0, 0));
	CHECK_RESULT(fk_archive_delete(&archive, START, 0, 0), FK_ERR_NOT_FOUND);
	CHECK(holds("bcDDe"));
	CHECK_OK(fk_archive_describe(&archive, &found));
	CHECK(memcmp(&found, &description, sizeof(found)) == 0);
}

static void numbers_and_long_payloads_come_back(void)
{
	static char payload[FK_ARCHIVE_MAX_PAYLOAD + 1];
	char piece[4];
	size_t length;

	start("raw", FK_ARCHIVE_ID_NUMBER);
	memcpy(&payload[FK_ARCHIVE_MAX_PAYLOAD - 3], "end", 3);
	CHECK_RESULT(fk_archive_insert(&archive, START, 7, payload, sizeof(payload)),
		     FK_ERR_RECORD_SIZE);
	CHECK_OK(fk_archive_insert(&archive, START + 5, 7, payload, sizeof(payload) - 1));
	CHECK_OK(fk_archive_select(&reader, &path, START, START + 1));
	CHECK_RESULT(fk_archive_next(&reader, piece, 4, &item), FK_ERR_BUFFER_TOO_SMALL);
	CHECK_OK(fk_archive_next(&reader, NULL, 0, &item));
	CHECK(item.number == 7 && item.time_ms == START && item.length == FK_ARCHIVE_MAX_PAYLOAD);
	CHECK_OK(fk_archive_read_payload(&reader, item.length - 3, piece, 4, &length));
	CHECK(length == 3 && memcmp(piece, "end", 3) == 0);
}

static void old_hours_are_removed_or_moved(void)
{
	fk_archive_usage_t usage;

	start("days", FK_ARCHIVE_ID_TIMESTAMP);
	insert("abcdef", FK_DAY_MS);
	CHECK_OK(fk_archive_prune(&archive, START + HOUR_MS, UINT64_MAX, &usage));
	CHECK(usage.files == 1 && usage.from_ms == START && usage.to_ms == START + HOUR_MS);
	CHECK_OK(fk_archive_prune(&archive, INT64_MIN, 4 * usage.bytes, NULL));
	CHECK_RESULT(fk_archive_move_days(&archive, INT64_MAX, &posix_files, "./db", NULL),
		     FK_ERR_SAME_DIRECTORY);
	CHECK_OK(fk_archive_move_days(&archive, START + 3 * FK_DAY_MS, &posix_files, "done", NULL));
	CHECK_OK(fk_archive_move_days(&archive, START + 5 * FK_DAY_MS, &posix_files, "card",
				      &usage));
	CHECK(usage.files == 2 && holds("f"));
	CHECK_OK(fk_archive_usage(&archive, &usage));
	CHECK(usage.files == 1 && usage.from_ms == START + 5 * FK_DAY_MS);
	path.database = "done";
	CHECK(holds("c"));
	path.database = "card";
	CHECK(holds("de"));
}

static void failures_are_named_and_damage_is_reported(void)
{
	fk_archive_condition_t found;
	FILE *file;

	start("faults", FK_ARCHIVE_ID_TIMESTAMP);
	insert("abc", 1000);
	posix.write_failure = FK_ERR_DISK_FULL;
	CHECK_RESULT(fk_archive_insert(&archive, START, 0, "x", 1), FK_ERR_DISK_FULL);
	posix.write_failure = -EIO;
	CHECK_RESULT(fk_archive_update(&archive, START, 0, 0, "x", 1), FK_ERR_FILE_SYSTEM);
	posix.write_failure = 0;
	CHECK(holds("abc") && strcmp(fk_strerror(FK_ERR_DISK_FULL), "the disk is full") == 0);

	file = fopen("db/40045/faults/20200420/11.mpd", "r+");
	CHECK(file != NULL && fseek(file, 160, SEEK_SET) == 0 && fputc('!', file) != EOF);
	CHECK(fseek(file, 0, SEEK_END) == 0 && fputs("torn", file) != EOF && fclose(file) == 0);
	CHECK(holds("a?c"));
	CHECK_OK(fk_archive_check(&archive, true, &found));
	CHECK(found.records == 2 && found.damaged == 1 && found.torn_tails == 1);
	insert("d", 0);
	CHECK_OK(fk_archive_finish_hour(&archive));
	CHECK_OK(fk_archive_check(&archive, false, &found));
	CHECK(found.records == 3 && found.torn_tails == 0 && found.stale_counts == 0);
}

static struct node node;

static void fail_the_cursors_chip(void)
{
	node.records_chip.failure = -EIO;
}

static void a_drain_passes_over_what_it_wrote_before_a_cut(void)
{
	fk_archive_drained_t step;
	fk_archive_condition_t found;

	start("drained", FK_ARCHIVE_ID_NUMBER);
	node_init(&node);
	node_boot(&node);
	node_append_hours(&node, 0, 3);
	CHECK_RESULT(fk_archive_drain(&archive, &node.logger, 0, 0, NULL), FK_ERR_INVALID_ARGUMENT);
	CHECK_OK(fk_archive_drain(&archive, &node.logger, 0, 10, &step));
	CHECK(step.written == 1 && step.more && step.next_seq == 2);
	posix.on_sync = fail_the_cursors_chip;
	CHECK_RESULT(fk_archive_drain(&archive, &node.logger, 0, 10, &step), FK_ERR_IO);
	posix.on_sync = NULL;
	node.records_chip.failure = 0;

	node_boot(&node);
	start("drained", FK_ARCHIVE_ID_NUMBER);
	CHECK_OK(fk_archive_drain(&archive, &node.logger, 0, 10, &step));
	CHECK(step.written == 0 && step.present == 1 && step.more);
	CHECK_OK(fk_archive_drain(&archive, &node.logger, 0, 10, &step));
	CHECK(step.written == 1 && step.lost == 0 && !step.more);
	CHECK_OK(fk_archive_check(&archive, false, &found));
	CHECK(found.records == 3 && found.files == 3);
}

static void call_back_in(void)
{
	CHECK_RESULT(fk_archive_finish_hour(&archive), FK_ERR_BUSY);
	CHECK_RESULT(fk_archive_init(&archive, &path), FK_ERR_BUSY);
}

static void misuse_is_refused(void)
{
	static fk_archive_t unset;
	fk_files_t incomplete = posix_files;
	char database[FK_ARCHIVE_MAX_DATABASE + 2] = "";

	start("misuse", FK_ARCHIVE_ID_TIMESTAMP);
	posix.on_sync = call_back_in;
	insert("a", 0);
	posix.on_sync = NULL;
	CHECK_RESULT(fk_archive_insert(&unset, START, 0, "x", 1), FK_ERR_NOT_INITIALIZED);
	CHECK_RESULT(fk_archive_insert(&archive, START, 0, NULL, 1), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_archive_insert(&archive, -1, 0, "x", 1), FK_ERR_TIME_RANGE);
	CHECK_RESULT(fk_archive_usage(&archive, NULL), FK_ERR_BAD_POINTER);

	description.id = FK_ARCHIVE_ID_NUMBER;
	CHECK_RESULT(fk_archive_create(&archive, &description), FK_ERR_OTHER_ID);
	memset(description.product, 'p', sizeof(description.product));
	CHECK_RESULT(fk_archive_create(&archive, &description), FK_ERR_BAD_PRODUCT);
	description = (fk_archive_description_t){0};
	CHECK_RESULT(fk_archive_create(&archive, &description), FK_ERR_INVALID_ARGUMENT);

	path.table = "..";
	CHECK_RESULT(fk_archive_init(&archive, &path), FK_ERR_BAD_NAME);
	path.table = NULL;
	CHECK_RESULT(fk_archive_select(&reader, &path, 0, 1), FK_ERR_BAD_POINTER);
	path = (fk_archive_path_t){&incomplete, database, "40045", "missing"};
	CHECK_RESULT(fk_archive_init(&archive, &path), FK_ERR_INVALID_ARGUMENT);
	memset(database, 'd', FK_ARCHIVE_MAX_DATABASE + 1);
	CHECK_RESULT(fk_archive_init(&archive, &path), FK_ERR_INVALID_ARGUMENT);
	database[FK_ARCHIVE_MAX_DATABASE] = '\0';
	CHECK_OK(fk_archive_init(&archive, &path));
	CHECK_RESULT(fk_archive_insert(&archive, START, 0, "x", 1), FK_ERR_NO_TABLE);
	incomplete.sync = NULL;
	CHECK_RESULT(fk_archive_init(&archive, &path), FK_ERR_BAD_POINTER);
}

static int remove_entry(const char *name, const struct stat *status, int kind, struct FTW *walk)
{
	(void)status, (void)kind, (void)walk;
	return remove(name);
}

int main(void)
{
	char directory[] = "/tmp/flashkeep-archive-XXXXXX";

	CHECK(mkdtemp(directory) != NULL && chdir(directory) == 0);
	RUN(records_are_inserted_selected_and_changed);
	RUN(numbers_and_long_payloads_come_back);
	RUN(old_hours_are_removed_or_moved);
	RUN(failures_are_named_and_damage_is_reported);
	RUN(a_drain_passes_over_what_it_wrote_before_a_cut);
	RUN(misuse_is_refused);
	CHECK(nftw(directory, remove_entry, 8, FTW_DEPTH | FTW_PHYS) == 0);
	return check_summary();
}
