/* Writing a log and reading it back through the C ABI. */

#include <errno.h>
#include <string.h>

#include "support/check.h"
#include "support/chip.h"

#define CHANNELS 4
#define START_MS 1767225600000
#define STEP_MS  60000

static uint8_t bytes[8 * 1024];
static struct chip chip;
static fk_log_t store;
static fk_reader_t reader;
static fk_channel_state_t channels[CHANNELS], reader_channels[CHANNELS];

static int64_t time_of(int row)
{
	return START_MS + (int64_t)row * STEP_MS;
}

static void make_row(int row, fk_sample_t samples[CHANNELS])
{
	for (int i = 0; i < CHANNELS; i++) {
		samples[i] = (fk_sample_t){FK_CHANNEL(3, i), (row * 7 % 100 + 500 * i) / 10.0f};
	}
}

static int append_row(int row)
{
	fk_sample_t samples[CHANNELS];

	make_row(row, samples);
	return fk_log_append(&store, time_of(row), samples, CHANNELS, NULL);
}

static void append_rows(int first, int end)
{
	for (int row = first; row < end; row++) {
		CHECK_OK(append_row(row));
	}
}

static void boot(const fk_medium_t *medium)
{
	CHECK_OK(fk_log_init(&store, medium, channels, CHANNELS));
	CHECK_OK(fk_log_mount_or_format(&store));
}

static void start_on_flash(void)
{
	chip_init_flash(&chip, bytes, sizeof(bytes));
	boot(&chip.medium);
}

static void select_rows(const fk_selection_t *selection)
{
	CHECK_OK(fk_reader_init(&reader, &store, selection, reader_channels, CHANNELS));
}

static fk_entry_t next(uint8_t kind)
{
	fk_entry_t entry;

	CHECK_OK(fk_reader_next(&reader, &entry));
	CHECK(entry.kind == kind);
	return entry;
}

static void expect_row(int row)
{
	fk_sample_t expected[CHANNELS], samples[CHANNELS];
	fk_entry_t entry = next(FK_ENTRY_GROUP);
	size_t count;

	make_row(row, expected);
	CHECK(entry.time_ms == time_of(row) && entry.length == CHANNELS && !entry.flagged);
	CHECK_OK(fk_reader_samples(&reader, samples, CHANNELS, &count));
	CHECK(count == CHANNELS);
	for (int i = 0; i < CHANNELS; i++) {
		CHECK(samples[i].channel == expected[i].channel);
		CHECK(samples[i].value == expected[i].value);
	}
}

static void expect_rows(int first, int end)
{
	for (int row = first; row < end; row++) {
		expect_row(row);
	}
}

static void expect_end(void)
{
	fk_entry_t entry;

	CHECK_RESULT(fk_reader_next(&reader, &entry), FK_ERR_END);
}

static fk_log_status_t status(void)
{
	fk_log_status_t result;

	CHECK_OK(fk_log_status(&store, &result));
	return result;
}

static void rows_survive_a_reboot(void)
{
	start_on_flash();
	CHECK(status().entries == 0 && status().last_time_ms == FK_NO_TIME);
	append_rows(0, 200);
	boot(&chip.medium);
	CHECK(status().entries == 200 && status().last_time_ms == time_of(199));
	CHECK(status().first_seq == 1 && status().next_seq == 201);
	CHECK(status().blocks == 8 && status().block_size == 1024);
	select_rows(NULL);
	expect_rows(0, 200);
	expect_end();
	append_rows(200, 201);
	expect_row(200);
}

static void every_bit_of_a_value_is_kept(void)
{
	/* A signalling NaN, minus zero, the least subnormal and minus infinity. */
	const uint32_t patterns[CHANNELS] = {0x7FA00001, 0x80000000, 0x00000001, 0xFF800000};
	fk_sample_t samples[CHANNELS];

	start_on_flash();
	make_row(0, samples);
	for (int i = 0; i < CHANNELS; i++) {
		memcpy(&samples[i].value, &patterns[i], sizeof(float));
	}
	CHECK_OK(fk_log_append(&store, -1, samples, CHANNELS, NULL));
	memset(samples, 0, sizeof(samples));
	select_rows(NULL);
	CHECK(next(FK_ENTRY_GROUP).time_ms == -1);
	CHECK_OK(fk_reader_samples(&reader, samples, CHANNELS, NULL));
	for (int i = 0; i < CHANNELS; i++) {
		CHECK(memcmp(&samples[i].value, &patterns[i], sizeof(float)) == 0);
	}
}

static void a_selection_narrows_by_time_and_number(void)
{
	fk_selection_t by_time = FK_SELECTION_ALL, by_number = FK_SELECTION_ALL;

	start_on_flash();
	append_rows(0, 300);
	by_time.from_ms = time_of(150);
	by_time.to_ms = time_of(153);
	select_rows(&by_time);
	expect_rows(150, 153);
	expect_end();

	by_number.first_seq = 11;
	by_number.end_seq = 13;
	by_number.newest_first = true;
	select_rows(&by_number);
	expect_row(11);
	expect_row(10);
	expect_end();
}

static void the_latest_value_of_a_channel_is_found(void)
{
	const fk_sample_t rare[] = {{FK_CHANNEL(3, 0), 1.0f}, {FK_CHANNEL(31, 7), 3.3f}};
	fk_selection_t selection = FK_SELECTION_ALL;
	fk_sample_t sample;

	start_on_flash();
	CHECK_OK(fk_log_append(&store, time_of(0), rare, COUNT_OF(rare), NULL));
	append_rows(1, 200);
	selection.channel = FK_CHANNEL(31, 7);
	selection.latest = 1;
	select_rows(&selection);
	CHECK(next(FK_ENTRY_GROUP).length == 1);
	CHECK_OK(fk_reader_samples(&reader, &sample, 1, NULL));
	CHECK(FK_CHANNEL_DEVICE(sample.channel) == 31 && FK_CHANNEL_INDEX(sample.channel) == 7);
	CHECK(sample.value == 3.3f);
	expect_end();
}

static void a_batch_is_kept_until_it_is_committed(void)
{
	fk_staged_group_t groups[3];
	fk_sample_t staged[3 * CHANNELS], samples[CHANNELS];
	fk_batch_t batch;
	uint64_t first_seq;
	size_t count;

	start_on_flash();
	CHECK_OK(fk_batch_init(&batch, groups, COUNT_OF(groups), staged, COUNT_OF(staged)));
	for (int row = 0; row < 4; row++) {
		make_row(row, samples);
		CHECK_RESULT(fk_batch_push(&batch, time_of(row), samples, CHANNELS),
			     row < 3 ? FK_OK : FK_ERR_BUFFER_TOO_SMALL);
	}
	chip.failure = -EIO;
	CHECK_RESULT(fk_log_commit(&store, &batch, NULL), FK_ERR_IO);
	chip.failure = 0;
	CHECK_OK(fk_log_commit(&store, &batch, &first_seq));
	CHECK(status().entries == 3 && status().next_seq == first_seq + 3);
	CHECK_OK(fk_batch_count(&batch, &count));
	CHECK(count == 0);

	CHECK_OK(fk_batch_push(&batch, time_of(3), samples, CHANNELS));
	CHECK_OK(fk_batch_clear(&batch));
	CHECK_OK(fk_batch_count(&batch, &count));
	CHECK(count == 0);
}

static void a_blob_is_read_in_parts(void)
{
	static const uint8_t large[1024];
	const char text[] = "{\"door\":\"open\"}";
	char part[8];
	size_t length;
	uint64_t seq;

	start_on_flash();
	CHECK_OK(fk_log_append_blob(&store, START_MS, 9, text, sizeof(text), &seq));
	CHECK_RESULT(fk_log_append_blob(&store, START_MS, 0, large, status().max_blob + 1, NULL),
		     FK_ERR_TOO_LARGE);
	CHECK_OK(fk_log_append_blob(&store, START_MS, 0, large, status().max_blob, NULL));
	select_rows(NULL);

	fk_entry_t entry = next(FK_ENTRY_BLOB);

	CHECK(entry.seq == seq && entry.end_seq == seq + 1);
	CHECK(entry.tag == 9 && entry.length == sizeof(text));
	CHECK_OK(fk_reader_blob(&reader, 9, part, sizeof(part), &length));
	CHECK(length == sizeof(text) - 9 && strcmp(part, "open\"}") == 0);
}

static void an_overtaken_reader_is_told(void)
{
	start_on_flash();
	append_rows(0, 2);
	select_rows(NULL);
	expect_row(0);
	append_rows(2, 2000);

	fk_entry_t gap = next(FK_ENTRY_GAP);

	CHECK(gap.cause == FK_GAP_OVERWRITTEN && gap.time_ms == FK_NO_TIME);
	CHECK(gap.seq == 2 && gap.end_seq == status().first_seq && gap.length == gap.end_seq - 2);
	expect_rows(gap.end_seq - 1, 2000);
	CHECK(status().lap > 0 && status().blocks_opened > 8);
}

static void a_cut_loses_only_the_row_being_written(void)
{
	start_on_flash();
	append_rows(0, 10);
	chip.programs_until_cut = 1;
	CHECK_RESULT(append_row(10), FK_ERR_IO);
	chip.failure = 0;
	boot(&chip.medium);
	CHECK_OK(fk_log_settle(&store));
	append_rows(11, 12);
	select_rows(NULL);
	expect_rows(0, 10);
	CHECK(next(FK_ENTRY_GAP).cause == FK_GAP_INTERRUPTED);
	expect_row(11);
}

static void damage_shows_in_the_map_and_as_a_gap(void)
{
	fk_log_block_t block;
	fk_entry_t entry;

	start_on_flash();
	append_rows(0, 300);
	CHECK_OK(fk_log_block(&store, 2, &block));
	CHECK(block.state == FK_BLOCK_USED && block.used_bytes > 900);
	bytes[2 * 1024 + 20] ^= 1;
	CHECK_OK(fk_log_block(&store, 2, &block));
	CHECK(block.state == FK_BLOCK_USED && block.repaired);
	memset(&bytes[2 * 1024 + 8], 0x55, 16);
	CHECK_OK(fk_log_block(&store, 2, &block));
	CHECK(block.state == FK_BLOCK_DAMAGED);
	CHECK_OK(fk_log_block(&store, 7, &block));
	CHECK(block.state == FK_BLOCK_FREE);
	CHECK_RESULT(fk_log_block(&store, 8, &block), FK_ERR_INVALID_ARGUMENT);

	select_rows(NULL);
	do {
		CHECK_OK(fk_reader_next(&reader, &entry));
	} while (entry.kind == FK_ENTRY_GROUP);
	CHECK(entry.kind == FK_ENTRY_GAP && entry.cause == FK_GAP_DAMAGED);
	expect_rows(entry.end_seq - 1, 300);
}

static void held_entries_are_not_overwritten(void)
{
	uint32_t freed;
	int row = 0;

	start_on_flash();
	CHECK_OK(fk_log_set_keep_from(&store, 1));
	while (row < 5000 && append_row(row) == FK_OK) {
		row++;
	}
	CHECK_RESULT(append_row(row), FK_ERR_FULL);
	CHECK_RESULT(fk_log_prepare(&store), FK_ERR_FULL);
	CHECK(status().first_seq == 1);
	CHECK_OK(fk_log_set_keep_from(&store, FK_KEEP_NONE));
	CHECK_OK(fk_log_release(&store, row / 2, INT64_MAX, &freed));
	CHECK(freed > 0 && status().first_seq > 1 && status().first_seq <= (uint64_t)row / 2);
	CHECK_OK(append_row(row));
}

static void a_quarantined_block_is_left_alone(void)
{
	uint16_t bad[FK_MAX_BAD_BLOCKS];
	size_t count;

	start_on_flash();
	CHECK_OK(fk_log_set_verify(&store, true));
	CHECK_OK(fk_log_quarantine(&store, 3));
	append_rows(0, 1000);
	CHECK(bytes[3 * 1024] == 0xFF && bytes[3 * 1024 + 100] == 0xFF);
	CHECK_RESULT(fk_log_bad_blocks(&store, NULL, 0, &count), FK_ERR_BUFFER_TOO_SMALL);
	CHECK_OK(fk_log_bad_blocks(&store, bad, COUNT_OF(bad), &count));
	CHECK(count == 1 && bad[0] == 3 && status().bad_blocks == 1);
}

static void a_wipe_removes_what_a_format_hid(void)
{
	const char secret[] = "a secret of the last owner";

	start_on_flash();
	CHECK_OK(fk_log_append_blob(&store, START_MS, 0, secret, sizeof(secret), NULL));
	CHECK_OK(fk_log_format(&store));
	CHECK(status().entries == 0);
	CHECK_OK(fk_log_wipe(&store));
	for (size_t i = 0; i + sizeof(secret) <= sizeof(bytes); i++) {
		CHECK(memcmp(&bytes[i], secret, sizeof(secret)) != 0);
	}
}

static void mount_says_what_it_found(void)
{
	chip_init_flash(&chip, bytes, sizeof(bytes));
	CHECK_OK(fk_log_init(&store, &chip.medium, channels, CHANNELS));
	CHECK_RESULT(fk_log_mount(&store), FK_ERR_BLANK);
	chip.failure = -ETIMEDOUT;
	CHECK_RESULT(fk_log_mount_or_format(&store), FK_ERR_IO);
	chip.failure = 0;
	memset(bytes, 0x5A, sizeof(bytes));
	CHECK_RESULT(fk_log_mount_or_format(&store), FK_ERR_FOREIGN);
	CHECK(chip.programs == 0 && chip.erases == 0);

	CHECK_OK(fk_log_format(&store));
	chip.medium.geometry.write_unit = 8;
	CHECK_OK(fk_log_init(&store, &chip.medium, channels, CHANNELS));
	CHECK_RESULT(fk_log_mount(&store), FK_ERR_OTHER_GEOMETRY);
}

static void a_log_spans_a_part_of_a_chain(void)
{
	static struct chip eeproms[3];
	static fk_medium_t chips[3], medium;
	static fk_chain_t chain;

	/* The chips meet in the middle of blocks. */
	for (int i = 0; i < 3; i++) {
		chip_init_eeprom(&eeproms[i], &bytes[i * 2560], 2560);
		chips[i] = eeproms[i].medium;
	}
	CHECK_OK(fk_chain_init(&chain, chips, 3, &medium));
	CHECK(medium.geometry.size == 3 * 2560);
	medium.offset = 512;
	medium.geometry.size -= 512;
	boot(&medium);
	append_rows(0, 1000);
	boot(&medium);
	select_rows(NULL);
	expect_rows(1000 - status().entries, 1000);
	CHECK(status().entries > 300 && eeproms[2].programs > 0);
	for (int i = 0; i < 512; i++) {
		CHECK(bytes[i] == 0xFF);
	}
}

int main(void)
{
	RUN(rows_survive_a_reboot);
	RUN(every_bit_of_a_value_is_kept);
	RUN(a_selection_narrows_by_time_and_number);
	RUN(the_latest_value_of_a_channel_is_found);
	RUN(a_batch_is_kept_until_it_is_committed);
	RUN(a_blob_is_read_in_parts);
	RUN(an_overtaken_reader_is_told);
	RUN(a_cut_loses_only_the_row_being_written);
	RUN(damage_shows_in_the_map_and_as_a_gap);
	RUN(held_entries_are_not_overwritten);
	RUN(a_quarantined_block_is_left_alone);
	RUN(a_wipe_removes_what_a_format_hid);
	RUN(mount_says_what_it_found);
	RUN(a_log_spans_a_part_of_a_chain);
	return check_summary();
}
