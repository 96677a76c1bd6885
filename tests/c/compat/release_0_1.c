/*
 * Firmware as it would be written against release 0.1. Never adapt this file to a later header:
 * if it stops building or passing, the change breaks users.
 */

#include <stdio.h>
#include <string.h>

#include <flashkeep/flashkeep.h>

#include "release_0_1.h"

PIN(FK_CHANNEL(2, 5) == 21);

#define REQUIRE(condition)                                                                         \
	do {                                                                                       \
		if (!(condition)) {                                                                \
			printf("line %d: %s\n", __LINE__, #condition);                             \
			return false;                                                              \
		}                                                                                  \
	} while (0)

#define SETTINGS_SIZE 4096
#define KEY_PERIOD    1

static uint8_t eeprom[16384];
static fk_log_t history;
static fk_records_t settings;

static int eeprom_read(void *context, uint32_t offset, void *data, size_t length)
{
	memcpy(data, (uint8_t *)context + offset, length);
	return 0;
}

static int eeprom_program(void *context, uint32_t offset, const void *data, size_t length)
{
	memcpy((uint8_t *)context + offset, data, length);
	return 0;
}

static fk_medium_t part(uint32_t offset, uint32_t size)
{
	return (fk_medium_t){
		.read = eeprom_read,
		.program = eeprom_program,
		.context = eeprom,
		.offset = offset,
		.geometry = {size, 1024, .write_unit = 4, .page_size = 256, .blank = 0xFF},
	};
}

static bool boot(void)
{
	static fk_medium_t settings_medium, history_medium;
	static fk_channel_state_t channels[8];
	static fk_index_entry_t index[16];

	settings_medium = part(0, SETTINGS_SIZE);
	history_medium = part(SETTINGS_SIZE, sizeof(eeprom) - SETTINGS_SIZE);
	REQUIRE(fk_records_init(&settings, &settings_medium, index, 16) == FK_OK);
	REQUIRE(fk_records_mount_or_format(&settings) == FK_OK);
	REQUIRE(fk_log_init(&history, &history_medium, channels, 8) == FK_OK);
	REQUIRE(fk_log_mount_or_format(&history) == FK_OK);
	return true;
}

static bool write_all(void)
{
	const fk_sample_t group[] = {{FK_CHANNEL(0, 0), 21.5f}, {FK_CHANNEL(0, 1), 40.0f}};
	const uint32_t period = 600;
	fk_staged_group_t groups[2];
	fk_sample_t staged[4];
	fk_batch_t batch;
	uint64_t seq;

	REQUIRE(fk_records_put(&settings, KEY_PERIOD, &period, sizeof(period)) == FK_OK);
	REQUIRE(fk_log_append(&history, 1000, group, 2, &seq) == FK_OK && seq == 1);
	REQUIRE(fk_batch_init(&batch, groups, 2, staged, 4) == FK_OK);
	REQUIRE(fk_batch_push(&batch, 2000, group, 2) == FK_OK);
	REQUIRE(fk_log_commit(&history, &batch, &seq) == FK_OK && seq == 2);
	REQUIRE(fk_log_append_blob(&history, 3000, 4, "boot", 4, NULL) == FK_OK);
	return true;
}

static bool read_history(void)
{
	fk_selection_t selection = FK_SELECTION_ALL;
	fk_channel_state_t channels[8];
	fk_log_status_t status;
	fk_sample_t group[8];
	fk_reader_t reader;
	fk_entry_t entry;
	size_t count;
	char text[8];

	selection.from_ms = 2000;
	REQUIRE(fk_reader_init(&reader, &history, &selection, channels, 8) == FK_OK);
	REQUIRE(fk_reader_next(&reader, &entry) == FK_OK && entry.kind == FK_ENTRY_GROUP);
	REQUIRE(fk_reader_samples(&reader, group, 8, &count) == FK_OK && count == 2);
	REQUIRE(entry.seq == 2 && group[1].value == 40.0f);
	REQUIRE(fk_reader_next(&reader, &entry) == FK_OK && entry.tag == 4);
	REQUIRE(fk_reader_blob(&reader, 0, text, sizeof(text), &count) == FK_OK && count == 4);
	REQUIRE(fk_reader_next(&reader, &entry) == FK_ERR_END);
	REQUIRE(fk_log_status(&history, &status) == FK_OK && status.entries == 3);
	return true;
}

static bool read_settings(void)
{
	uint64_t token = FK_TOKEN_START;
	fk_record_t record;
	uint32_t period;

	REQUIRE(fk_records_next(&settings, 0, 0, &token, &record) == FK_OK);
	REQUIRE(fk_records_get(&settings, record.key, &period, sizeof(period), NULL) == FK_OK);
	REQUIRE(record.key == KEY_PERIOD && period == 600);
	REQUIRE(fk_records_delete(&settings, KEY_PERIOD) == FK_OK);
	REQUIRE(fk_records_delete(&settings, KEY_PERIOD) == FK_ERR_NOT_FOUND);
	return true;
}

int main(void)
{
	memset(eeprom, 0xFF, sizeof(eeprom));

	bool passed = boot() && write_all() && boot() && read_history() && read_settings();

	printf("%d passed, %d failed\n", passed, !passed);
	return !passed;
}
