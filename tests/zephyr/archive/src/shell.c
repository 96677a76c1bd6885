/* fk archive */

#include "console.h"
#include "volume.h"

#define FK(command, rest)  "fk archive " command " " DATABASE " 40045/levels " rest
#define RAW(command, rest) "fk archive " command " " DATABASE " 40045/raw " rest

ZTEST_SUITE(archive_shell, NULL, NULL, start_afresh, check_stack, NULL);

ZTEST(archive_shell, test_records_are_written_and_printed)
{
	assert_prints(FK("insert", "2020-04-20T11:05:00Z 01"), "");
	assert_prints(FK("insert", "2020-04-20T11:05:00Z 02"), "");
	assert_prints(FK("insert", "2020-04-20T12:00:00Z 03"), "");
	assert_prints(FK("update", "2020-04-20T11:05:00Z A178 nth=1"), "");
	assert_mentions(FK("delete", "2020-04-20T11:05:00Z"), -EINVAL, "confirm");
	assert_prints(FK("delete", "2020-04-20T11:05:00Z confirm"), "");
	assert_prints(FK("select", ""), "2020-04-20T11:05:00Z a178\n2020-04-20T12:00:00Z 03\n");
	assert_prints(FK("select", "0 2020-04-20T12:00"), "2020-04-20T11:05:00Z a178\n");
	assert_mentions(FK("check", ""), 0, "harmless: torn tails 0, stale counts 1");
	assert_mentions(FK("repair", ""), 0, "files 2, records 2\nrepaired");
	assert_mentions(FK("check", ""), 0, "stale counts 0");
}

ZTEST(archive_shell, test_a_table_is_created_and_described)
{
	assert_prints(RAW("create", "number Mast 0x42 7"), "");
	assert_prints(RAW("create", "number"), "");
	assert_prints(RAW("insert", "3700 c0 number=9"), "");
	assert_prints(RAW("select", ""), "1970-01-01T01:00:00Z number=9 c0\n");
	assert_prints(RAW("status", ""),
		      "id number, product \"Mast\", version 0x42, schema 0x00000007\n"
		      "stored: files 1, bytes 154, 1970-01-01T01:00:00Z to 1970-01-01T02:00:00Z\n");
}

ZTEST(archive_shell, test_a_log_is_drained_pruned_and_moved)
{
	for (int day = 0; day < 4; day++) {
		const fk_sample_t sample = {FK_CHANNEL(0, 1), day};

		zassert_ok(fk_store_append(READINGS, START + day * DAY, &sample, 1, NULL));
	}
	assert_prints(FK("drain", "0"), "written 4, already there 0, lost 0\n");
	assert_prints(FK("drain", "readings 0"), "written 0, already there 0, lost 0\n");
	assert_prints(FK("drain", "1"), "written 0, already there 4, lost 0\n");
	assert_mentions(FK("prune", "before 2020-04-21"), -EINVAL, "confirm");
	assert_mentions(FK("prune", "before 2020-04-21 confirm"), 0, "removed: files 1,");
	assert_mentions(FK("move", "2020-04-22 " OTHER_DATABASE), 0, "moved: files 1,");
	assert_mentions(FK("prune", "size 0 confirm"), 0, "removed: files 1,");
	assert_mentions(FK("select", ""), 0, "2020-04-23T11:00:00Z 83a3736571");
}

ZTEST(archive_shell, test_bad_arguments_are_named)
{
	assert_mentions("fk archive select /lfs/db levels", -EINVAL, "DEVICE/TABLE");
	assert_mentions("fk archive create /lfs/db ../x tenths", -EINVAL, "a name is");
	assert_mentions(RAW("select", ""), -ENOENT, "no such table");
	assert_mentions(RAW("create", "seconds"), -EINVAL, "number, timestamp or tenths");
	assert_mentions(FK("create", "tenths"), -EEXIST, "another kind of id");
	assert_mentions(FK("insert", "0 0g"), -EINVAL, "hexadecimal");
	assert_mentions(FK("insert", "0 00 nth=1"), -EINVAL, "unexpected nth=1");
	assert_mentions(FK("insert", "2200-01-01 00"), -ERANGE, "1970 to 2106");
	assert_mentions(FK("delete", "confirm"), -EINVAL, "not a time");
	assert_mentions(FK("prune", "age 3 confirm"), -EINVAL, "before TIME");
	assert_mentions(FK("drain", "8"), -EINVAL, "0 to 7");
}
