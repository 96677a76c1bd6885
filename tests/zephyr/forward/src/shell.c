#include "console.h"
#include "node.h"

/* The shell's own thread has a few frames more than the test's, and interrupts need room. */
#define SHELL_STACK_LIMIT (CONFIG_SHELL_STACK_SIZE - 384)

/* Two groups on each of the first two days, then two JSON blobs. */
static void before(void *fixture)
{
	start_afresh(fixture);
	append_hours(22, 26);
	zassert_ok(run("fk blob outbox 2025-01-02T03:00Z 1 '{\"pm\":7,\"level\":1}'"));
	zassert_ok(run("fk blob outbox 2025-01-02T04:00Z 1 '{\"pm\":40.5}'"));
}

ZTEST_SUITE(forward_shell, NULL, NULL, before, NULL, NULL);

ZTEST(forward_shell, test_query_filters_and_selects)
{
	assert_prints("fk query outbox --where level>22 --where level!=24 --format csv",
		      "time,level (m)\n2025-01-01T23:00:00Z,23\n2025-01-02T01:00:00Z,25\n");
	assert_prints("fk query outbox --where pm>=35.5 --format jsonl --time unix",
		      "{\"seq\":6,\"time\":1735790400,\"tag\":1,\"text\":\"{\\\"pm\\\":40.5}\"}\n");
	assert_prints("fk query outbox --day 2025-01-02 --every 2 --select level,.level,pm",
		      "seq,time,level,.level,pm\n3,2025-01-02T00:00:00Z,24,,\n"
		      "5,2025-01-02T03:00:00Z,,1,7\n");
	assert_prints("fk query outbox --groups --latest 1 --select d0c1 --time unix-ms",
		      "seq,time_ms,d0c1\n4,1735779600000,25\n");
	check_stack(SHELL_STACK_LIMIT);
}

ZTEST(forward_shell, test_query_pages)
{
	char command[96];

	assert_mentions("fk query outbox --select level --limit 3", 0, ",24\n# previous page: ");
	snprintk(command, sizeof(command), "fk query outbox --select level --page %.32s --limit 1",
		 strstr(output, "next page: ") + strlen("next page: "));
	assert_mentions(command, 0, "level\n4,2025-01-02T01:00:00Z,25\n#");
	strcat(command, " --blobs");
	assert_mentions(command, -EINVAL, "not of this query");
}

ZTEST(forward_shell, test_summary)
{
	assert_prints("fk summary outbox pm", "count,min,max,mean\n2,7,40.5,23.75\n");
	assert_prints("fk summary outbox level --day 2025-01-01..2025-01-03 --interval 86400",
		      "time,count,min,max,mean\n2025-01-01T00:00:00Z,2,22,23,22.5\n"
		      "2025-01-02T00:00:00Z,2,24,25,24.5\n2025-01-03T00:00:00Z,0,,,\n");
	assert_mentions("fk summary outbox level --day 2025-01-01 --interval 7200", 0,
			"T20:00:00Z,0,,,\n2025-01-01T22:00:00Z,2,22,23,22.5\n");
	check_stack(SHELL_STACK_LIMIT);
}

ZTEST(forward_shell, test_days_follow_the_date_style)
{
	assert_prints("fk identity outbox date-style day-first",
		      "model: \nflash-model: \ndevice-id: \ndate-style: day-first\n");
	assert_prints("fk pushed outbox 02/01/2025", "pushed: 02/01/2025\n");
	assert_prints("fk days outbox", "date         entries    pushed  state\n"
					"01/01/2025         2         0  open\n"
					"02/01/2025         4         4  pushed\n");
	assert_prints("fk pushed outbox --until 2025-01-01", "pushed: until 01/01/2025\n");
	assert_mentions("fk health outbox", 0, "first day: 01/01/2025\n");
	assert_mentions("fk health outbox", 0, "backlog: 0 entries");
	check_stack(SHELL_STACK_LIMIT);
}

ZTEST(forward_shell, test_cursors)
{
	assert_prints("fk cursor outbox", "no cursor is open\n");
	assert_prints("fk cursor outbox open 5", "cursor 5: next seq 1, 6 pending, 0 lost\n");
	assert_prints("fk cursor outbox ack 0 5", "cursor 0: next seq 6, 1 pending, 0 lost\n");
	assert_prints("fk query outbox --cursor 0 --select pm",
		      "seq,time,pm\n6,2025-01-02T04:00:00Z,40.5\n");
	zassert_ok(run("fk cursor outbox seek 0 2"));
	assert_prints("fk cursor outbox close 5", "cursor 0: next seq 2, 5 pending, 0 lost\n");
}

ZTEST(forward_shell, test_gc)
{
	start_afresh(NULL);
	fill_outbox();
	assert_mentions("fk prepare outbox", -ENOSPC, "full");
	zassert_ok(run("fk pushed outbox --until 2030-01-01"));
	assert_prints("fk gc outbox 2025-01-03", "blocks freed: 0\n");
	assert_prints("fk gc outbox", "blocks freed: 3\n");
	zassert_ok(run("fk prepare outbox"));
}

ZTEST(forward_shell, test_clock)
{
	assert_prints("fk clock outbox", "last good time: 2025-01-02T04:00:00Z\n");
	assert_mentions("fk append outbox 2024-06-01 1", -ERANGE, "before the last good time");
	assert_prints("fk clock outbox accept 2024-06-01",
		      "last good time: 2024-06-01T00:00:00Z\n");
	assert_prints("fk append outbox 2024-06-01 1", "appended seq 7\n");
}

ZTEST(forward_shell, test_backfill)
{
	assert_mentions("fk pack outbox 222", 0, "\n# entries: 6, next: 7 0\n");
	assert_prints("fk pack outbox 51 7", "# nothing to pack\n");
	zassert_ok(run("fk uplink outbox 12 2 4"));
	assert_prints("fk uplink outbox 12", "frame 12: seq 2 to 4, offset 0\n");
	assert_mentions("fk uplink outbox 13", -ENOENT, "not found");
	check_stack(SHELL_STACK_LIMIT);
}

ZTEST(forward_shell, test_reset)
{
	zassert_ok(run("fk identity outbox device-id 'north 7'"));
	assert_mentions("fk reset outbox 4712 confirm", -EACCES, "code is wrong");
	assert_mentions("fk reset events 4711 confirm", -EINVAL, "no factory reset");
	assert_prints("fk reset outbox 4711 confirm", "outbox: reset\n");
	assert_prints("fk query outbox --format jsonl", "");
	assert_mentions("fk identity outbox", 0, "device-id: north 7\n");
}

ZTEST(forward_shell, test_mistakes_are_named)
{
	static const char *const mistakes[][2] = {
		{"fk days plain", "needs `store-and-forward`"},
		{"fk query outbox --where level", "not a condition"},
		{"fk query outbox --where <1", "neither a channel nor a field"},
		{"fk query outbox --where a<1 --where a<1 --where a<1 --where a<1 --where a<1",
		 "at most 4"},
		{"fk query outbox --every 0", "at least 1"},
		{"fk query outbox --cursor 1", "not open"},
		{"fk query outbox --day", "needs a value"},
		{"fk query outbox level", "neither a log nor an option"},
		{"fk summary outbox", "expected NAME"},
		{"fk summary outbox level --interval 60", "needs --day"},
		{"fk pushed outbox 2025-02-30", "not a time"},
		{"fk cursor outbox ack 0 7", "has not reached"},
		{"fk cursor outbox open 8", "from 0 to 7"},
		{"fk cursor outbox shut 1", "expected"},
		{"fk identity outbox flash-model 12345678901234567", "at most 16"},
		{"fk clock outbox accept", "expected"},
		{"fk pack outbox", "expected"},
	};

	ARRAY_FOR_EACH(mistakes, index) {
		assert_mentions(mistakes[index][0], -EINVAL, mistakes[index][1]);
	}
}
