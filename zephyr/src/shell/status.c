/* fk status */

#include "shell/shell.h"

static void print_medium(const struct shell *sh, const struct device *store, uint32_t used_blocks)
{
	const fk_geometry_t *geometry = &fk_data(store)->medium.geometry;
	uint8_t chips = fk_data(store)->chip_count;

	shell_print(sh, "  blocks: %" PRIu32 " of %" PRIu32 " in use, %" PRIu32 " bytes each",
		    used_blocks, geometry->size / geometry->block_size, geometry->block_size);
	if (fk_config(store)->chips != NULL) {
		shell_print(sh, "  chips: %u", chips != 0 ? chips : fk_config(store)->chip_count);
	}
}

static int log_status(const struct shell *sh, const struct device *log)
{
	char time[FK_TEXT_SIZE] = "none";
	fk_log_status_t status;
	int result = FK_WITH_LOG(log, fk_log_status(fk_config(log)->log, &status));

	if (result != 0) {
		return result;
	}
	if (status.last_time_ms != FK_NO_TIME) {
		fk_format_time(status.last_time_ms, fk_shell_date_style(log), time, sizeof(time));
	}
	shell_print(sh, "  entries: %" PRIu32, status.entries);
	shell_print(sh, "  first seq: %" PRIu64, status.first_seq);
	shell_print(sh, "  next seq: %" PRIu64, status.next_seq);
	shell_print(sh, "  last time: %s", time);
	shell_print(sh, "  used bytes: %" PRIu32, status.used_bytes);
	print_medium(sh, log, status.used_blocks);
	shell_print(sh, "  blocks opened: %" PRIu64, status.blocks_opened);
	shell_print(sh, "  bad blocks: %" PRIu32, status.bad_blocks);
	return 0;
}

static int records_status(const struct shell *sh, const struct device *store)
{
	fk_records_status_t status;
	int result = FK_WITH_RECORDS(store, fk_records_status(fk_config(store)->records, &status));

	if (result != 0) {
		return result;
	}
	shell_print(sh, "  records: %" PRIu32, status.records);
	shell_print(sh, "  damaged: %" PRIu32, status.damaged);
	shell_print(sh, "  live bytes: %" PRIu32 " of %" PRIu32, status.live_bytes,
		    status.capacity_bytes);
	shell_print(sh, "  largest value: %" PRIu32, status.max_value);
	print_medium(sh, store, status.used_blocks);
	shell_print(sh, "  blocks opened: %" PRIu64, status.blocks_opened);
	return 0;
}

static int store_status(const struct shell *sh, const struct device *store)
{
	bool is_log = fk_store_is(store, FK_STORE_LOG);

	shell_print(sh, "%s: %s", store->name, is_log ? "log" : "records");
	return fk_shell_fail(sh, is_log ? log_status(sh, store) : records_status(sh, store));
}

static int status(const struct shell *sh, size_t argc, char **argv)
{
	return fk_shell_each_store(sh, argc, argv, store_status);
}

SHELL_SUBCMD_ADD((fk), status, &fk_shell_stores, "Show what stores hold: [STORE]", status, 1, 1);
