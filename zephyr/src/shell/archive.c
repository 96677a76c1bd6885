/* fk archive. Each command's first two arguments are DIR and DEVICE/TABLE. */

#include "archive/archive.h"

#include "shell/values.h"

SHELL_SUBCMD_SET_CREATE(archive_commands, (fk, archive));
SHELL_SUBCMD_ADD((fk), archive, &archive_commands,
		 "Hourly files. Each command starts with DIR DEVICE/TABLE.", NULL, 2, 0);

/* Adds a command that takes `required` arguments after the table, and up to `optional` more. */
#define COMMAND(name, handler, required, optional, help)                                           \
	FK_ENTRY_POINT(handler, 0)                                                                 \
	SHELL_SUBCMD_ADD((fk, archive), name, NULL, help, handler##_entry, 3 + (required), optional)

#define TRY_LOCKED(cmd, call) FK_TRY(cmd, FK_WITH_ARCHIVES(call))

#define ISO(time_ms) fk_shell_time_text(time_ms, FK_DATE_ISO, FK_TEXT)

static const char *const id_names[] = {
	[FK_ARCHIVE_ID_NUMBER] = "number",
	[FK_ARCHIVE_ID_TIMESTAMP] = "timestamp",
	[FK_ARCHIVE_ID_TENTHS] = "tenths",
};

/* Splits DEVICE/TABLE in place. */
static fk_archive_path_t parse_path(struct fk_command *cmd, char **argv)
{
	char *slash = strchr(argv[1], '/');

	if (argv[0][0] != '/' || slash == NULL) {
		FK_REFUSE(cmd, "expected DIR DEVICE/TABLE, such as /lfs/db 40045/raw");
		return (fk_archive_path_t){0};
	}
	*slash = '\0';
	return (fk_archive_path_t){&fk_zephyr_files, argv[0], argv[1], slash + 1};
}

static void open_table(struct fk_command *cmd, char **argv, fk_archive_t *archive)
{
	fk_archive_path_t path = parse_path(cmd, argv);

	memset(archive, 0, sizeof(*archive));
	FK_TRY(cmd, fk_archive_init(archive, &path));
}

static void print_usage(struct fk_command *cmd, const char *verb, const fk_archive_usage_t *usage)
{
	fk_shell_put(cmd, "%s: files %" PRIu32 ", bytes %" PRIu64, verb, usage->files,
		     usage->bytes);
	if (usage->files > 0) {
		fk_shell_put(cmd, ", %s to %s", ISO(usage->from_ms), ISO(usage->to_ms));
	}
	fk_shell_put(cmd, "\n");
}

static void create(struct fk_command *cmd)
{
	fk_archive_description_t description = {0};
	char **argv = cmd->argv;
	fk_archive_t archive;

	open_table(cmd, argv, &archive);
	/* What is not given stays as it is. Any real failure comes again below. */
	(void)FK_WITH_ARCHIVES(fk_archive_describe(&archive, &description));

	description.id = ARRAY_SIZE(id_names) - 1;
	while (description.id > 0 && strcmp(argv[2], id_names[description.id]) != 0) {
		description.id--;
	}
	if (description.id == 0) {
		FK_REFUSE(cmd, "the id is number, timestamp or tenths");
	}
	if (cmd->argc > 3 &&
	    FK_TRY(cmd, strlen(argv[3]) < sizeof(description.product) ? 0 : FK_ERR_BAD_PRODUCT)) {
		strcpy(description.product, argv[3]);
	}
	if (cmd->argc > 4) {
		description.product_version = fk_shell_number(cmd, argv[4], UINT8_MAX);
	}
	if (cmd->argc > 5) {
		description.schema_version = fk_shell_number(cmd, argv[5], UINT32_MAX);
	}
	TRY_LOCKED(cmd, fk_archive_create(&archive, &description));
}

COMMAND(create, create, 1, 3, "Make a table: number|timestamp|tenths [PRODUCT [VERSION [SCHEMA]]]");

static void status(struct fk_command *cmd)
{
	fk_archive_description_t description;
	fk_archive_usage_t usage = {0};
	fk_archive_t archive;

	open_table(cmd, cmd->argv, &archive);
	if (TRY_LOCKED(cmd, fk_archive_describe(&archive, &description))) {
		fk_shell_put(cmd, "id %s, product \"", id_names[description.id]);
		fk_shell_print_text(cmd, description.product, strlen(description.product));
		FK_PRINT(cmd, "\", version 0x%02x, schema 0x%08" PRIx32,
			 description.product_version, description.schema_version);
	}
	TRY_LOCKED(cmd, fk_archive_usage(&archive, &usage));
	print_usage(cmd, "stored", &usage);
}

COMMAND(status, status, 0, 0, "Show the description and the size");

static void inspect(struct fk_command *cmd, bool repair)
{
	fk_archive_condition_t found = {0};
	fk_archive_t archive;

	open_table(cmd, cmd->argv, &archive);
	TRY_LOCKED(cmd, fk_archive_check(&archive, repair, &found));
	FK_PRINT(cmd, "files %" PRIu32 ", records %" PRIu64, found.files, found.records);
	FK_PRINT(cmd, "%s: torn tails %" PRIu32 ", stale counts %" PRIu32 ", leftovers %" PRIu32,
		 repair ? "repaired" : "harmless", found.torn_tails, found.stale_counts,
		 found.leftovers);
	if (found.damaged > 0 || found.unreadable_files > 0) {
		fk_shell_fail(cmd, -EBADMSG,
			      "error: damaged places %" PRIu32 ", unreadable files %" PRIu32 "\n",
			      found.damaged, found.unreadable_files);
	}
}

static void check(struct fk_command *cmd)
{
	inspect(cmd, false);
}

static void repair(struct fk_command *cmd)
{
	inspect(cmd, true);
}

COMMAND(check, check, 0, 0, "Read every file");
COMMAND(repair, repair, 0, 0, "Check, and put right what a power cut left");

static void prune(struct fk_command *cmd)
{
	fk_archive_usage_t removed = {0};
	uint64_t max_bytes = UINT64_MAX;
	int64_t before = INT64_MIN;
	fk_archive_t archive;

	fk_shell_confirm(cmd, "the oldest hours");
	if (cmd->argc == 4 && strcmp(cmd->argv[2], "before") == 0) {
		before = fk_shell_time(cmd, cmd->argv[3]);
	} else if (cmd->argc == 4 && strcmp(cmd->argv[2], "size") == 0) {
		max_bytes = fk_shell_number(cmd, cmd->argv[3], UINT64_MAX);
	} else {
		FK_REFUSE(cmd, "expected before TIME, or size BYTES");
	}
	open_table(cmd, cmd->argv, &archive);
	TRY_LOCKED(cmd, fk_archive_prune(&archive, before, max_bytes, &removed));
	print_usage(cmd, "removed", &removed);
}

COMMAND(prune, prune, 2, 1, "Remove old hours: before TIME|size BYTES confirm");

static void move_days(struct fk_command *cmd)
{
	int64_t before = fk_shell_time(cmd, cmd->argv[2]);
	fk_archive_usage_t moved = {0};
	fk_archive_t archive;

	open_table(cmd, cmd->argv, &archive);
	TRY_LOCKED(cmd,
		   fk_archive_move_days(&archive, before, &fk_zephyr_files, cmd->argv[3], &moved));
	print_usage(cmd, "moved", &moved);
}

COMMAND(move, move_days, 2, 0, "Move the days before a time: TIME OTHER_DIR");

#ifdef CONFIG_FLASHKEEP_FORWARD

static void drain(struct fk_command *cmd)
{
	char **table = cmd->argv;
	fk_archive_drained_t sums;
	fk_archive_t archive;

	cmd->argc -= 2;
	cmd->argv += 2;
	fk_shell_take_store(cmd, FK_STORE_LOG);
	fk_shell_expect(cmd, cmd->argc == 1, "[LOG] CURSOR");

	uint8_t cursor = fk_shell_number(cmd, fk_shell_take(cmd), FK_MAX_CURSORS - 1);

	open_table(cmd, table, &archive);
	if (cmd->result != 0) {
		return;
	}

	int result = fk_drain_log(&archive, cmd->store, cursor, &sums);

	if (result == -ENOTSUP) {
		FK_REFUSE(cmd, "%s has no cursors: it lacks `store-and-forward`", cmd->store->name);
	}
	FK_PRINT(cmd, "written %" PRIu32 ", already there %" PRIu32 ", lost %" PRIu32, sums.written,
		 sums.present, sums.lost);
	FK_TRY(cmd, result);
}

COMMAND(drain, drain, 1, 1, "Copy a log's new entries: [LOG] CURSOR");

#endif /* CONFIG_FLASHKEEP_FORWARD */

enum change {
	INSERT,
	UPDATE,
	DELETE,
};

/* TIME, then HEX but for a delete, then number=N and nth=N. */
static void change_record(struct fk_command *cmd, enum change change)
{
	char **argv = cmd->argv;
	int length = change == DELETE ? 0 : fk_shell_hex(argv[3]);
	uint32_t number = 0, nth = 0;
	fk_archive_t archive;

	if (length < 0) {
		FK_REFUSE(cmd, "the payload is not pairs of hexadecimal digits");
	}

	int64_t time_ms = fk_shell_time(cmd, argv[2]);

	for (size_t index = change == DELETE ? 3 : 4; index < cmd->argc; index++) {
		if (strncmp(argv[index], "number=", 7) == 0) {
			number = fk_shell_number(cmd, &argv[index][7], UINT32_MAX);
		} else if (strncmp(argv[index], "nth=", 4) == 0 && change != INSERT) {
			nth = fk_shell_number(cmd, &argv[index][4], UINT32_MAX);
		} else {
			FK_REFUSE(cmd, "unexpected %s", argv[index]);
		}
	}
	open_table(cmd, argv, &archive);
	if (change == INSERT) {
		TRY_LOCKED(cmd, fk_archive_insert(&archive, time_ms, number, argv[3], length));
	} else if (change == UPDATE) {
		TRY_LOCKED(cmd, fk_archive_update(&archive, time_ms, number, nth, argv[3], length));
	} else {
		TRY_LOCKED(cmd, fk_archive_delete(&archive, time_ms, number, nth));
	}
}

static void insert(struct fk_command *cmd)
{
	change_record(cmd, INSERT);
}

static void update(struct fk_command *cmd)
{
	change_record(cmd, UPDATE);
}

static void delete_record(struct fk_command *cmd)
{
	fk_shell_confirm(cmd, "the record");
	change_record(cmd, DELETE);
}

COMMAND(insert, insert, 2, 1, "Add a record: TIME HEX [number=N]");
COMMAND(update, update, 2, 2, "Replace a payload: TIME HEX [number=N] [nth=N]");
COMMAND(delete, delete_record, 1, 3, "Delete a record: TIME [number=N] [nth=N] confirm");

static void print_item(struct fk_command *cmd, fk_archive_reader_t *reader,
		       const fk_archive_item_t *item)
{
	uint8_t part[128];
	size_t length;
	int result = 0;

	if (item->damage != 0) {
		shell_warn(cmd->sh, "warning: file of %s, %" PRIu32 " bytes at %" PRIu32 ": %s",
			   ISO(item->time_ms), item->length, item->offset,
			   fk_strerror(item->damage));
		return;
	}
	fk_shell_put(cmd, "%s ", ISO(item->time_ms));
	if (item->id == FK_ARCHIVE_ID_NUMBER) {
		fk_shell_put(cmd, "number=%" PRIu32 " ", item->number);
	}
	for (uint32_t offset = 0; result == 0 && offset < item->length; offset += sizeof(part)) {
		result = FK_WITH_ARCHIVES(
			fk_archive_read_payload(reader, offset, part, sizeof(part), &length));
		fk_shell_print_hex(cmd, part, result == 0 ? length : 0);
	}
	fk_shell_put(cmd, "\n");
	if (result == FK_ERR_NOT_FOUND) {
		shell_warn(cmd->sh, "warning: that record changed while it was printed");
	} else {
		FK_TRY(cmd, result);
	}
}

static void select_records(struct fk_command *cmd)
{
	int64_t from = cmd->argc > 2 ? fk_shell_time(cmd, cmd->argv[2]) : INT64_MIN;
	int64_t to = cmd->argc > 3 ? fk_shell_time(cmd, cmd->argv[3]) : INT64_MAX;
	fk_archive_path_t path = parse_path(cmd, cmd->argv);
	fk_archive_reader_t reader = {0};
	fk_archive_item_t item;

	FK_TRY(cmd, fk_archive_select(&reader, &path, from, to));
	while (TRY_LOCKED(cmd, fk_archive_next(&reader, NULL, 0, &item))) {
		print_item(cmd, &reader, &item);
	}
	fk_shell_forgive(cmd, FK_ERR_END);
}

COMMAND(select, select_records, 0, 2, "Print records in hexadecimal: [FROM [TO]]");
