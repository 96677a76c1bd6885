#include "console.h"
#include "support.h"

static void before(void *fixture)
{
	on_line = NULL;
	/* Unlike a format, this starts the sequence numbers at 1. */
	format_stores(fixture);
	make_blank(READINGS);
	zassert_ok(fk_store_mount(READINGS));
}

ZTEST_SUITE(shell, NULL, NULL, before, NULL, NULL);

static void append_three(void)
{
	assert_prints("fk append readings 2025-01-01T00:00:00Z 23.718 1018.37", "appended seq 1\n");
	zassert_ok(run("fk append readings 1735689660.5 pressure=-0.02045836 d31c7=1e-45"));
	zassert_ok(run("fk append readings 2025-01-01T01:02+01:00 0x7fc00001"));
}

ZTEST(shell, test_lists_stores_and_their_status)
{
	append_three();
	assert_mentions("fk", 0, "readings         log          12288 bytes on ");
	assert_mentions("fk status readings", 0,
			"entries: 3\n  first seq: 1\n  next seq: 4\n"
			"  last time: 2025-01-01T00:02:00Z\n");
	assert_mentions("fk status values", 0, "records: 0\n");
	assert_mentions("fk status nothing", -EINVAL, "no store is called nothing");
	assert_mentions("fk read", -EINVAL, "name a log");
	assert_mentions("fk read values", -EINVAL, "name a log");
}

ZTEST(shell, test_values_come_back_as_typed_in_each_format)
{
	append_three();
	assert_prints("fk read readings --format csv",
		      "time,temperature (C),pressure,d31c7\n"
		      "2025-01-01T00:00:00Z,23.718,1018.37,\n"
		      "2025-01-01T00:01:00.500Z,,-0.02045836,1e-45\n"
		      "2025-01-01T00:02:00Z,0x7fc00001,,\n");
	assert_prints(
		"fk read readings --format jsonl --time unix --seq 2",
		"{\"seq\":2,\"time\":1735689660.500,\"pressure\":-0.02045836,\"d31c7\":1e-45}\n"
		"{\"seq\":3,\"time\":1735689720,\"temperature\":\"0x7fc00001\"}\n");
	assert_prints("fk read readings --limit 1",
		      "     seq  time                      temperature (C)      pressure\n"
		      "       1  2025-01-01T00:00:00Z               23.718       1018.37\n");
}

ZTEST(shell, test_read_selects)
{
	append_three();
	assert_prints("fk read readings --format csv --time unix-ms --channel pressure --latest 1",
		      "time_ms,pressure\n1735689660500,-0.02045836\n");
	assert_prints(
		"fk read readings --format csv --time unix --channel temperature --newest-first",
		"time,temperature (C)\n1735689720,0x7fc00001\n1735689600,23.718\n");
	assert_prints("fk read readings --format csv --from 2025-01-01T00:01 --to 1735689720",
		      "time,pressure,d31c7\n2025-01-01T00:01:00.500Z,-0.02045836,1e-45\n");
	assert_prints("fk read readings --format csv --latest 0", "time\n");
}

ZTEST(shell, test_bad_input_names_its_cause_and_stores_nothing)
{
	assert_mentions("fk append readings yesterday 1", -EINVAL, "yesterday is not a time");
	assert_mentions("fk append readings 1 1,5", -EINVAL, "\"1,5\" is not a number");
	assert_mentions("fk append readings 1 wind=1", -EINVAL, "wind is not a channel");
	assert_mentions("fk append readings 1 1 2 3", -EINVAL, "no channel is left for 3");
	assert_mentions("fk append readings 1 1 d0c0=2", -EINVAL, "one channel twice");
	assert_mentions("fk append readings 1", -EINVAL, "expected TIME VALUE");
	assert_mentions("fk blob readings 1 256 text", -EINVAL, "not a number from 0 to 255");
	assert_mentions("fk read readings --limit -1", -EINVAL, "-1 is not a number");
	assert_mentions("fk read readings --format xml", -EINVAL, "not table, csv or jsonl");
	assert_mentions("fk read readings --from", -EINVAL, "--from needs a value");
	assert_mentions("fk records set values 1 abc", -EINVAL, "not pairs of hexadecimal");
	assert_groups(READINGS, NULL, 0, 0, 1);
}

ZTEST(shell, test_stored_text_cannot_reach_the_terminal)
{
	zassert_ok(fk_store_append_blob(READINGS, 0, 4, "\x1b[2J\"\\\n", 7, NULL));
	zassert_ok(fk_store_append_blob(READINGS, 0, 4, "\x9bm", 2, NULL));
	zassert_ok(run("fk blob readings 0 0 ab"));
	assert_mentions("fk read readings", 0, "4  \\x1b[2J\"\\\\\\x0a\n");
	assert_prints(
		"fk read readings --format csv --time unix",
		"time,tag,blob\n0,4,\"\\x1b[2J\"\"\\\\\\x0a\"\n0,4,\"\\x9bm\"\n0,0,\"6162\"\n");
	assert_prints("fk read readings --format jsonl --time unix --limit 2",
		      "{\"seq\":1,\"time\":0,\"tag\":4,\"text\":\"\\u001b[2J\\\"\\\\\\u000a\"}\n"
		      "{\"seq\":2,\"time\":0,\"tag\":4,\"hex\":\"9b6d\"}\n");
}

ZTEST(shell, test_records)
{
	assert_prints("fk records set values 0x10 00fF10", "");
	assert_prints("fk records set values 32 01", "");
	assert_prints("fk records get values 16", "00ff10\n");
	assert_mentions("fk records list values 0xf0 0x10", 0, "16  0x00000010       3");
	zassert_is_null(strstr(output, "0x00000020"));
	assert_prints("fk records delete values 16 confirm", "");
	assert_mentions("fk records get values 16", -ENOENT, "not found");
}

ZTEST(shell, test_destructive_commands_need_confirming)
{
	append_three();
	zassert_ok(fk_store_put(VALUES, 1, "\1", 1));
	assert_mentions("fk format readings", -EINVAL, "`confirm`");
	assert_mentions("fk format confirm", -EINVAL, "name a store");
	assert_mentions("fk reset values", -EINVAL, "`confirm`");
	assert_mentions("fk records delete values 1", -EINVAL, "`confirm`");
	assert_prints("fk check readings", "readings: 3 good entries, no damage\n");
	assert_prints("fk check values", "values: 1 good records, no damage\n");

	assert_prints("fk format readings confirm", "readings: formatted\n");
	assert_prints("fk reset values confirm", "values: reset\n");
	assert_groups(READINGS, NULL, 0, 0, 1);
	zassert_equal(fk_store_delete(VALUES, 1), -ENOENT);
}

ZTEST(shell, test_check_finds_damage)
{
	fk_log_status_t status;
	fk_log_block_t block;
	uint32_t index = 0;
	fk_log_t *log;

	for (uint32_t number = 0; number < 450; number++) {
		zassert_ok(append_group(READINGS, number, NULL));
	}
	zassert_ok(fk_store_log_status(READINGS, &status));
	zassert_ok(fk_store_lock_log(READINGS, &log));
	while (fk_log_block(log, index, &block) == 0 && block.first_seq != status.first_seq) {
		index++;
	}
	fk_store_unlock(READINGS);
	damage(READINGS, index * status.block_size + 256);
	assert_mentions("fk check readings", -EBADMSG, ": damaged\n");
}

static uint32_t dumped_bytes;
static uint32_t lines;

static void check_hex_line(const char *line)
{
	uint8_t bytes[40];
	size_t length = hex2bin(&line[1], strlen(line) - 2, bytes, sizeof(bytes));
	uint8_t sum = 0;

	for (size_t index = 0; index < length; index++) {
		sum += bytes[index];
	}
	zassert_true(line[0] == ':' && length == bytes[0] + 5U && sum == 0, "%s", line);
	if (bytes[3] == 0) {
		zassert_equal((uint32_t)(bytes[1] << 8 | bytes[2]), dumped_bytes);
		dumped_bytes += bytes[0];
	}
	/* A medium that erases to zeros holds every byte inverted. */
	lines += strstr(line, "C0FFEE") != NULL || strstr(line, "3F0011") != NULL;
}

ZTEST(shell, test_dump_is_the_record_store_and_the_log_in_intel_hex)
{
	zassert_ok(fk_store_put(BOOKKEEPING, 1, "\xC0\xFF\xEE\xC0\xFF\xEE", 6));
	on_line = check_hex_line;
	dumped_bytes = 0;
	lines = 0;
	zassert_ok(run("fk dump outbox"));
	zassert_equal(dumped_bytes, 0x5000);
	zassert_true(lines > 0);
}

static void append_one(void *writer, void *unused1, void *unused2)
{
	zassert_ok(append_group(READINGS, 100 + lines, NULL));
}

static void append_on_another_thread(const char *line)
{
	start_writer(0, append_one);
	zassert_ok(join_writer(0), "the listing holds the lock");
	lines++;
}

ZTEST(shell, test_a_listing_lets_writers_in_and_still_ends)
{
	append_three();
	on_line = append_on_another_thread;
	lines = 0;
	zassert_ok(run("fk read readings"));
	zassert_equal(lines, 4);
	zassert_equal(next_seq(READINGS), 8);
}

ZTEST(shell, test_help_and_completion)
{
	run("fk read -h");
	zassert_not_null(strstr(output, "--latest N"), "%s", output);
	type_keys("\x03"
		  "fk read rea\t");
	zassert_not_null(strstr(output, "dings "), "%s", output);
	type_keys("\x03"
		  "fk records get boo\t\x03");
	zassert_not_null(strstr(output, "kkeeping "), "%s", output);
}
