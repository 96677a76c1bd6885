/* The least that firmware does with a log (USE_LOG), a record store (USE_RECORDS) or both. */

#include "nor.h"

#ifdef USE_LOG
/* All the RAM of an eight-channel log. */
struct {
	fk_log_t log;
	fk_channel_state_t channels[8];
} log_ram;

static bool log_works(void)
{
	static fk_reader_t reader;
	static fk_channel_state_t reader_channels[8];
	static const fk_sample_t written = {FK_CHANNEL(1, 2), 21.5f};
	static fk_selection_t selection = FK_SELECTION_ALL;
	fk_log_t *log = &log_ram.log;
	fk_sample_t read;
	fk_entry_t entry;

	selection.from_ms = 2000;
	return fk_log_init(log, &log_medium, log_ram.channels, 8) == 0 &&
	       (fk_log_mount(log) == 0 || fk_log_format(log) == 0) &&
	       fk_log_append(log, 1000, &written, 1, NULL) == 0 &&
	       fk_log_append(log, 2000, &written, 1, NULL) == 0 &&
	       fk_reader_init(&reader, log, &selection, reader_channels, 8) == 0 &&
	       fk_reader_next(&reader, &entry) == 0 && entry.time_ms == 2000 &&
	       fk_reader_samples(&reader, &read, 1, NULL) == 0 && read.channel == written.channel;
}
#endif

#ifdef USE_RECORDS
/* All the RAM of a record store with a 64-key index. */
struct {
	fk_records_t records;
	fk_index_entry_t index[64];
} records_ram;

static bool records_work(void)
{
	fk_records_t *records = &records_ram.records;
	const uint32_t written = 600;
	uint32_t read;

	return fk_records_init(records, &records_medium, records_ram.index, 64) == 0 &&
	       (fk_records_mount(records) == 0 || fk_records_format(records) == 0) &&
	       fk_records_put(records, 1, &written, sizeof(written)) == 0 &&
	       fk_records_get(records, 1, &read, sizeof(read), NULL) == 0 && read == written &&
	       fk_records_delete(records, 1) == 0;
}
#endif

int main(void)
{
	bool works = true;

#ifdef USE_LOG
	works &= log_works();
#endif
#ifdef USE_RECORDS
	works &= records_work();
#endif
	return !works;
}
