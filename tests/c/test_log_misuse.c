/* Mistakes of a caller of the log give errors, and write nothing. */

#include <string.h>

#include "support/check.h"
#include "support/chip.h"

static uint8_t bytes[4 * 1024];
static struct chip chip;
static fk_log_t store;
static fk_reader_t reader;
static fk_channel_state_t channels[2], reader_channels[2];
static const fk_sample_t samples[] = {{1, 1.5f}, {2, 2.5f}, {3, 3.5f}};
static int callbacks;

static void start(void)
{
	chip_init_flash(&chip, bytes, sizeof(bytes));
	CHECK_OK(fk_log_init(&store, &chip.medium, channels, 2));
	CHECK_OK(fk_log_format(&store));
	CHECK_OK(fk_log_append(&store, 0, samples, 2, NULL));
	CHECK_OK(fk_reader_init(&reader, &store, NULL, reader_channels, 2));
	chip.programs = 0;
}

static void calls_that_need_a_mount_give(fk_log_t *log, int expected)
{
	fk_log_status_t status;
	fk_log_block_t block;

	CHECK_RESULT(fk_log_append(log, 0, samples, 1, NULL), expected);
	CHECK_RESULT(fk_log_append_blob(log, 0, 0, "x", 1, NULL), expected);
	CHECK_RESULT(fk_log_settle(log), expected);
	CHECK_RESULT(fk_log_prepare(log), expected);
	CHECK_RESULT(fk_log_wipe(log), expected);
	CHECK_RESULT(fk_log_release(log, 0, 0, NULL), expected);
	CHECK_RESULT(fk_log_status(log, &status), expected);
	CHECK_RESULT(fk_log_block(log, 0, &block), expected);
}

static void all_calls_give(fk_log_t *log, int expected)
{
	fk_batch_t batch;
	size_t count;

	calls_that_need_a_mount_give(log, expected);
	CHECK_RESULT(fk_log_mount(log), expected);
	CHECK_RESULT(fk_log_format(log), expected);
	CHECK_RESULT(fk_log_mount_or_format(log), expected);
	CHECK_RESULT(fk_log_set_verify(log, true), expected);
	CHECK_RESULT(fk_log_set_keep_from(log, 1), expected);
	CHECK_RESULT(fk_log_quarantine(log, 1), expected);
	CHECK_RESULT(fk_log_bad_blocks(log, NULL, 0, &count), expected);
	CHECK_RESULT(fk_reader_init(&reader, log, NULL, reader_channels, 2), expected);
	CHECK_OK(fk_batch_init(&batch, NULL, 0, NULL, 0));
	CHECK_RESULT(fk_log_commit(log, &batch, NULL), expected);
}

static void bad_handles_are_refused(void)
{
	static fk_log_t other;
	fk_entry_t entry;

	start();
	all_calls_give(NULL, FK_ERR_BAD_POINTER);
	all_calls_give(misaligned(&store), FK_ERR_BAD_POINTER);
	all_calls_give(&other, FK_ERR_NOT_INITIALIZED);
	memset(&other, 0xAA, sizeof(other));
	all_calls_give(&other, FK_ERR_NOT_INITIALIZED);
	other = store;
	all_calls_give(&other, FK_ERR_NOT_INITIALIZED);
	all_calls_give((fk_log_t *)&reader, FK_ERR_NOT_INITIALIZED);
	CHECK_RESULT(fk_reader_next(NULL, &entry), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_reader_next((fk_reader_t *)&store, &entry), FK_ERR_NOT_INITIALIZED);
	CHECK_RESULT(fk_log_commit(&store, NULL, NULL), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_batch_clear((fk_batch_t *)&other), FK_ERR_NOT_INITIALIZED);
	CHECK(chip.programs == 0);
}

static void an_unmounted_log_is_refused(void)
{
	fk_entry_t entry;

	start();
	CHECK_OK(fk_log_init(&store, &chip.medium, channels, 2));
	calls_that_need_a_mount_give(&store, FK_ERR_NOT_MOUNTED);
	CHECK_RESULT(fk_reader_next(&reader, &entry), FK_ERR_NOT_MOUNTED);
	CHECK(chip.programs == 0);
}

static void bad_pointers_are_refused(void)
{
	uint64_t seq[2] = {77, 77};

	start();
	CHECK_RESULT(fk_log_append(&store, 0, NULL, 1, seq), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_log_append(&store, 0, misaligned(samples), 1, seq), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_log_append(&store, 0, samples, 1, misaligned(seq)), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_log_append(&store, 0, samples, (size_t)-1, seq), FK_ERR_INVALID_ARGUMENT);
	CHECK_RESULT(fk_log_append_blob(&store, 0, 0, NULL, 1, seq), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_log_status(&store, NULL), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_reader_next(&reader, NULL), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_reader_samples(&reader, NULL, 2, NULL), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_reader_blob(&reader, 0, NULL, 2, NULL), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_reader_init(NULL, &store, NULL, reader_channels, 2), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_log_init(NULL, &chip.medium, channels, 2), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_log_init(&store, NULL, channels, 2), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_log_init(&store, &chip.medium, misaligned(channels), 1),
		     FK_ERR_BAD_POINTER);
	CHECK(chip.programs == 0 && seq[0] == 77);
	CHECK_OK(fk_log_append(&store, 0, samples, 2, seq));
	CHECK(seq[0] == 2);
}

static void bad_groups_are_refused(void)
{
	const fk_sample_t twice[] = {{1, 1.0f}, {1, 2.0f}};

	start();
	CHECK_RESULT(fk_log_append(&store, 0, samples, 3, NULL), FK_ERR_TOO_MANY_CHANNELS);
	CHECK_RESULT(fk_log_append(&store, 0, twice, 2, NULL), FK_ERR_DUPLICATE_CHANNEL);
	CHECK(chip.programs == 0);
}

static void short_buffers_are_refused(void)
{
	fk_sample_t sample = {9, 9.0f};
	fk_channel_state_t one_channel;
	fk_entry_t entry;
	size_t count = 77;

	start();
	CHECK_OK(fk_reader_next(&reader, &entry));
	CHECK_RESULT(fk_reader_samples(&reader, &sample, 1, &count), FK_ERR_BUFFER_TOO_SMALL);
	CHECK(sample.channel == 9 && count == 77);
	CHECK_OK(fk_reader_init(&reader, &store, NULL, &one_channel, 1));
	CHECK_RESULT(fk_reader_next(&reader, &entry), FK_ERR_TOO_MANY_CHANNELS);
}

static void bad_selections_are_refused(void)
{
	fk_selection_t selections[] = {{0}, FK_SELECTION_ALL, FK_SELECTION_ALL, FK_SELECTION_ALL};

	start();
	selections[1].channel = 256;
	selections[2].channel = -2;
	selections[3].reserved[8] = 1;
	for (size_t i = 0; i < COUNT_OF(selections); i++) {
		CHECK_RESULT(fk_reader_init(&reader, &store, &selections[i], reader_channels, 2),
			     FK_ERR_INVALID_ARGUMENT);
	}
}

static void bad_media_are_refused(void)
{
	start();

	fk_medium_t media[] = {chip.medium, chip.medium, chip.medium,
			       chip.medium, chip.medium, chip.medium};
	const int expected[] = {FK_ERR_BAD_POINTER,      FK_ERR_BAD_POINTER,
				FK_ERR_INVALID_ARGUMENT, FK_ERR_INVALID_GEOMETRY,
				FK_ERR_INVALID_GEOMETRY, FK_ERR_INVALID_GEOMETRY};

	media[0].read = NULL;
	media[1].erase = NULL;
	media[2].reserved[1] = 1;
	media[3].geometry.block_size = 0;
	media[4].offset = 2;
	media[5].offset = UINT32_MAX - 1023;
	for (size_t i = 0; i < COUNT_OF(media); i++) {
		CHECK_RESULT(fk_log_init(&store, &media[i], channels, 2), expected[i]);
	}
}

static void bad_chains_are_refused(void)
{
	fk_medium_t chips[FK_MAX_CHIPS + 1], medium;
	fk_chain_t chain;

	chip_init_eeprom(&chip, bytes, sizeof(bytes));
	for (size_t i = 0; i < COUNT_OF(chips); i++) {
		chips[i] = chip.medium;
	}
	CHECK_OK(fk_chain_init(&chain, chips, FK_MAX_CHIPS, &medium));
	CHECK_RESULT(fk_chain_init(&chain, chips, FK_MAX_CHIPS + 1, &medium),
		     FK_ERR_INVALID_GEOMETRY);
	CHECK_RESULT(fk_chain_init(&chain, chips, 0, &medium), FK_ERR_INVALID_GEOMETRY);
	CHECK_RESULT(fk_chain_init(NULL, chips, 1, &medium), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_chain_init(&chain, chips, 1, NULL), FK_ERR_BAD_POINTER);
	chips[1].geometry.page_size = 64;
	CHECK_RESULT(fk_chain_init(&chain, chips, 2, &medium), FK_ERR_INVALID_GEOMETRY);
}

static void call_the_log_again(void)
{
	fk_entry_t entry;

	all_calls_give(&store, FK_ERR_BUSY);
	CHECK_RESULT(fk_log_init(&store, &chip.medium, channels, 2), FK_ERR_BUSY);
	CHECK_RESULT(fk_reader_next(&reader, &entry), FK_ERR_BUSY);
	callbacks++;
}

static void a_callback_cannot_enter_its_log(void)
{
	fk_entry_t entry;

	start();
	chip.on_call = call_the_log_again;
	CHECK_OK(fk_log_append(&store, 5, samples, 2, NULL));
	CHECK(callbacks > 0);
	callbacks = 0;
	CHECK_OK(fk_reader_next(&reader, &entry));
	CHECK_OK(fk_reader_next(&reader, &entry));
	CHECK(callbacks > 0 && entry.time_ms == 5);
}

int main(void)
{
	RUN(bad_handles_are_refused);
	RUN(an_unmounted_log_is_refused);
	RUN(bad_pointers_are_refused);
	RUN(bad_groups_are_refused);
	RUN(short_buffers_are_refused);
	RUN(bad_selections_are_refused);
	RUN(bad_media_are_refused);
	RUN(bad_chains_are_refused);
	RUN(a_callback_cannot_enter_its_log);
	return check_summary();
}
