/* Migration through the C ABI. */

#include <string.h>

#include "support/check.h"
#include "support/chip.h"

#define EVENTS 3

static uint8_t old_bytes[8192], log_bytes[8192], records_bytes[4096];
static struct chip old, log_chip, records_chip;
static fk_log_t events;
static fk_records_t records;
static fk_channel_state_t channels[4], scratch[4];
static uint8_t buffer[64];
static fk_migration_report_t report;

static fk_migration_t start(uint8_t system)
{
	chip_init_flash(&old, old_bytes, sizeof(old_bytes));
	chip_init_flash(&log_chip, log_bytes, sizeof(log_bytes));
	chip_init_flash(&records_chip, records_bytes, sizeof(records_bytes));
	CHECK_OK(fk_log_init(&events, &log_chip.medium, channels, COUNT_OF(channels)));
	CHECK_OK(fk_log_format(&events));
	CHECK_OK(fk_records_init(&records, &records_chip.medium, NULL, 0));
	CHECK_OK(fk_records_format(&records));
	return (fk_migration_t){
		.read = old.medium.read,
		.context = old.medium.context,
		.size = sizeof(old_bytes),
		.system = system,
	};
}

/* One page with handle 5, and a blank recovery page. */
static fk_migration_t start_nrfmesh(void)
{
	static const char page[] = "\x08\x04\x10\x10\x01\x00\xFF\xFF"
				   "\x02\x00\x05\x00mesh\xFF\xFF\xFF\x7F";
	fk_migration_t migration = start(FK_LEGACY_NRFMESH);

	memcpy(old_bytes, page, sizeof(page) - 1);
	return migration;
}

/* The payload is the one whose CRC-16/MODBUS is the published check value. */
static fk_migration_t start_flashlogger(void)
{
	static const char record[] = "\x09\x00\x37\x4B\0\0\0\0\0\0\0\0\0\0"
				     "123456789\xA5";
	fk_migration_t migration = start(FK_LEGACY_FLASHLOGGER);

	memcpy(old_bytes, "GGOL\0\0\0\0\0\0\0", 12);
	for (size_t index = 0; index < EVENTS; index++) {
		memcpy(&old_bytes[12 + index * (sizeof(record) - 1)], record, sizeof(record) - 1);
	}
	memcpy(&old_bytes[4096], "TCAF", 4);
	return migration;
}

static int to_records(const fk_migration_t *migration)
{
	return fk_records_migrate(&records, migration, buffer, sizeof(buffer), &report);
}

static int to_log(const fk_migration_t *migration)
{
	return fk_log_migrate(&events, &records, migration, scratch, COUNT_OF(scratch), buffer,
			      sizeof(buffer), &report);
}

static void values_are_migrated_once(void)
{
	fk_migration_t migration = start_nrfmesh();

	migration.key_base = 100;
	migration.id = 9;
	CHECK_RESULT(fk_records_migration_report(&records, 9, &report), FK_ERR_NOT_FOUND);
	CHECK_OK(to_records(&migration));
	CHECK(report.finished && report.items == 1 && report.skipped == 0);
	memset(buffer, 0, sizeof(buffer));
	CHECK_OK(fk_records_get(&records, 105, buffer, sizeof(buffer), NULL));
	CHECK(memcmp(buffer, "mesh", 5) == 0);

	old.failure = FK_ERR_IO;
	CHECK_OK(fk_records_migrate(&records, &migration, NULL, 0, NULL));
	CHECK(old.programs == 0 && old.erases == 0);
}

static void events_are_resumed_after_a_cut(void)
{
	fk_migration_t migration = start_flashlogger();
	fk_log_status_t status;

	log_chip.programs_until_cut = 3;
	CHECK_RESULT(to_log(&migration), FK_ERR_IO);
	CHECK_OK(fk_records_migration_report(&records, 0, &report));
	CHECK(!report.finished);
	log_chip.failure = 0;

	old_bytes[16] ^= 1;
	CHECK_RESULT(to_log(&migration), FK_ERR_SOURCE_CHANGED);
	old_bytes[16] ^= 1;
	CHECK_OK(to_log(&migration));
	CHECK_OK(fk_log_status(&events, &status));
	CHECK(report.items == EVENTS && status.entries == EVENTS);
	CHECK(status.last_time_ms == INT64_C(946684800000));
}

static void bad_sources_are_named(void)
{
	fk_migration_t migration = start_nrfmesh();

	migration.size = migration.page_size = 4096;
	CHECK_RESULT(to_records(&migration), FK_ERR_TRUNCATED);
	migration.system = FK_LEGACY_MUMO;
	CHECK_RESULT(to_log(&migration), FK_ERR_WRONG_SYSTEM);
	old.failure = -5;
	CHECK_RESULT(to_log(&migration), FK_ERR_IO);
	CHECK_RESULT(fk_records_migration_report(&records, 0, &report), FK_ERR_NOT_FOUND);
}

static void bad_arguments_are_refused(void)
{
	const fk_migration_t good = start_nrfmesh();
	fk_migration_t bad[] = {good, good, good, good};

	bad[0].system = 0;
	bad[1].system = FK_LEGACY_MUMO;
	bad[2].reserved[1] = 1;
	bad[3].page_size = 1000;
	for (size_t index = 0; index < COUNT_OF(bad); index++) {
		CHECK_RESULT(to_records(&bad[index]), FK_ERR_INVALID_ARGUMENT);
	}
	CHECK_RESULT(to_log(&good), FK_ERR_INVALID_ARGUMENT);
	CHECK_RESULT(to_records(NULL), FK_ERR_BAD_POINTER);
	CHECK_RESULT(to_records(&(fk_migration_t){.system = 2}), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_records_migrate(&records, &good, NULL, 8, NULL), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_records_migrate(&records, &good, buffer, 3, NULL), FK_ERR_BUFFER_TOO_SMALL);
	CHECK_RESULT(fk_records_migration_report(&records, 0, NULL), FK_ERR_BAD_POINTER);
	CHECK_OK(to_records(&good));
}

int main(void)
{
	RUN(values_are_migrated_once);
	RUN(events_are_resumed_after_a_cut);
	RUN(bad_sources_are_named);
	RUN(bad_arguments_are_refused);
	return check_summary();
}
