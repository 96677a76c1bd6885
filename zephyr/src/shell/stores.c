/* fk, fk status, fk format, fk reset */

#include "shell/values.h"

static const char *kind_of(const struct device *store)
{
	return fk_store_is(store, FK_STORE_LOG) ? "log" : "records";
}

static void list_store(struct fk_command *cmd)
{
	const struct fk_store_config *config = fk_config(cmd->store);
	const struct device *chip = config->flash ? config->flash : config->chips[0].context;
	int result = FK_WITH_STORE(cmd->store, FK_STORE_ANY, 0);

	FK_PRINT(cmd, "%-16s %-8s %9" PRIu32 " bytes on %s: %s", cmd->store->name,
		 kind_of(cmd->store), fk_data(cmd->store)->medium.geometry.size, chip->name,
		 result == 0 ? "mounted" : fk_strerror(result));
}

static int list_stores(const struct shell *sh, size_t argc, char **argv)
{
	if (argc > 1) {
		shell_error(sh, "error: no command is called %s; see `fk -h`", argv[1]);
		return -EINVAL;
	}
	return fk_shell_run(sh, argc, argv, FK_EACH_STORE, list_store);
}

SHELL_SUBCMD_SET_CREATE(fk_commands, (fk));
SHELL_CMD_REGISTER(fk, &fk_commands,
		   "flashkeep storage. Alone, lists the stores.\n"
		   "STORE may be left out if there is one of its kind.\n"
		   "TIME is ISO 8601 or Unix seconds.",
		   list_stores);

static void print_medium(struct fk_command *cmd, uint32_t used_blocks, uint64_t blocks_opened)
{
	const struct fk_store_config *config = fk_config(cmd->store);
	const fk_geometry_t *geometry = &fk_data(cmd->store)->medium.geometry;
	uint8_t chips = fk_data(cmd->store)->chip_count;

	FK_PRINT(cmd, "  blocks: %" PRIu32 " of %" PRIu32 " in use, %" PRIu32 " bytes each",
		 used_blocks, geometry->size / geometry->block_size, geometry->block_size);
	if (config->chips != NULL) {
		FK_PRINT(cmd, "  chips: %u", chips != 0 ? chips : config->chip_count);
	}
	FK_PRINT(cmd, "  blocks opened: %" PRIu64, blocks_opened);
}

static void status(struct fk_command *cmd)
{
	bool is_log = fk_store_is(cmd->store, FK_STORE_LOG);
	fk_records_status_t records;
	fk_log_status_t log;

	FK_PRINT(cmd, "%s: %s", cmd->store->name, kind_of(cmd->store));
	if (is_log && FK_TRY_LOG(cmd, fk_log_status, &log)) {
		FK_PRINT(cmd, "  entries: %" PRIu32, log.entries);
		FK_PRINT(cmd, "  first seq: %" PRIu64, log.first_seq);
		FK_PRINT(cmd, "  next seq: %" PRIu64, log.next_seq);
		FK_PRINT(cmd, "  last time: %s",
			 fk_shell_time_text(log.last_time_ms, fk_shell_date_style(cmd), FK_TEXT));
		FK_PRINT(cmd, "  used bytes: %" PRIu32, log.used_bytes);
		print_medium(cmd, log.used_blocks, log.blocks_opened);
		FK_PRINT(cmd, "  bad blocks: %" PRIu32, log.bad_blocks);
	} else if (!is_log && FK_TRY_RECORDS(cmd, fk_records_status, &records)) {
		FK_PRINT(cmd, "  records: %" PRIu32, records.records);
		FK_PRINT(cmd, "  damaged: %" PRIu32, records.damaged);
		FK_PRINT(cmd, "  live bytes: %" PRIu32 " of %" PRIu32, records.live_bytes,
			 records.capacity_bytes);
		FK_PRINT(cmd, "  largest value: %" PRIu32, records.max_value);
		print_medium(cmd, records.used_blocks, records.blocks_opened);
	}
}

FK_COMMAND(status, status, FK_EACH_STORE, 1, "Show what stores hold: [STORE]");

static void format(struct fk_command *cmd)
{
	fk_shell_confirm(cmd, "all that the store holds");
	fk_shell_expect(cmd, cmd->argc == 0, "[STORE] confirm");
	FK_TRY(cmd, fk_store_wipe(cmd->store));
	FK_PRINT(cmd, "%s: formatted", cmd->store->name);
}

FK_COMMAND(format, format, FK_STORE_ANY, 2, "Empty a store: [STORE] confirm");

static int reset_records(fk_records_t *records, const struct device *store)
{
	/* A logger that keeps its state here has to start again. */
	fk_data(store)->emptied = true;
	return fk_records_reset(records, false);
}

static void reset(struct fk_command *cmd)
{
	fk_shell_confirm(cmd, "all but protected records");
	if (fk_has_logger(cmd->store) && fk_forward_of(cmd->store)->config.reset_code != NULL) {
		fk_shell_expect(cmd, cmd->argc == 1, "[STORE] CODE confirm");
		FK_TRY_LOGGER(cmd, fk_logger_factory_reset, cmd->argv[0]);
	} else if (fk_store_is(cmd->store, FK_STORE_LOG)) {
		FK_REFUSE(cmd, "this log has no factory reset; use `fk format`");
	} else {
		fk_shell_expect(cmd, cmd->argc == 0, "[STORE] confirm");
		FK_TRY_RECORDS(cmd, reset_records, cmd->store);
	}
	FK_PRINT(cmd, "%s: reset", cmd->store->name);
}

FK_COMMAND(reset, reset, FK_STORE_ANY, 3,
	   "Factory reset, which keeps protected records: [STORE] [CODE] confirm\n"
	   "A log needs its reset code, and is reset with its record store.");
