/* fk archive create | status | check | repair | prune | move | drain */

#include "shell/archive.h"

SHELL_SUBCMD_SET_CREATE(archive_commands, (fk, archive));
SHELL_SUBCMD_ADD((fk), archive, &archive_commands,
		 "Hourly files. Each command starts with DIR DEVICE/TABLE.", NULL, 2, 0);

static const char *const id_names[] = {
	[FK_ARCHIVE_ID_NUMBER] = "number",
	[FK_ARCHIVE_ID_TIMESTAMP] = "timestamp",
	[FK_ARCHIVE_ID_TENTHS] = "tenths",
};

int fk_shell_archive_path(const struct shell *sh, char **argv, fk_archive_path_t *path)
{
	char *slash = strchr(argv[2], '/');

	if (argv[1][0] != '/' || slash == NULL) {
		return FK_SHELL_REFUSE(sh, "expected DIR DEVICE/TABLE, such as /lfs/db 40045/raw");
	}
	*slash = '\0';
	*path = (fk_archive_path_t){&fk_zephyr_files, argv[1], argv[2], slash + 1};
	return 0;
}

int fk_shell_archive_open(const struct shell *sh, char **argv, fk_archive_t *archive)
{
	fk_archive_path_t path;
	int result = fk_shell_archive_path(sh, argv, &path);

	memset(archive, 0, sizeof(*archive));
	return result != 0 ? result : fk_shell_fail(sh, fk_archive_init(archive, &path));
}

int fk_shell_archive_parse_time(const struct shell *sh, const char *text, int64_t *time_ms)
{
	if (fk_parse_time(text, FK_DATE_ISO, time_ms) != 0) {
		return FK_SHELL_REFUSE(sh, "%s is not a time in ISO 8601 or Unix seconds", text);
	}
	return 0;
}

const char *fk_shell_archive_time(int64_t time_ms, char text[FK_TEXT_SIZE])
{
	fk_format_time(time_ms, FK_DATE_ISO, text, FK_TEXT_SIZE);
	return text;
}

/* Prints `usage` if `result` is 0, and passes that on. */
static int print_usage(const struct shell *sh, int result, const char *verb,
		       const fk_archive_usage_t *usage)
{
	char from[FK_TEXT_SIZE], to[FK_TEXT_SIZE];

	if (result != 0) {
		return result;
	}
	FK_SHELL_PUT(sh, "%s: files %" PRIu32 ", bytes %" PRIu64, verb, usage->files, usage->bytes);
	if (usage->files > 0) {
		FK_SHELL_PUT(sh, ", %s to %s", fk_shell_archive_time(usage->from_ms, from),
			     fk_shell_archive_time(usage->to_ms, to));
	}
	FK_SHELL_PUT(sh, "\n");
	return 0;
}

static int create(const struct shell *sh, size_t argc, char **argv)
{
	fk_archive_description_t description = {0};
	uint64_t product_version, schema_version;
	fk_archive_t archive;
	int result = fk_shell_archive_open(sh, argv, &archive);

	if (result != 0) {
		return result;
	}
	/* What is not given stays as it is. Any real failure comes again below. */
	(void)FK_WITH_ARCHIVES(fk_archive_describe(&archive, &description));
	product_version = description.product_version;
	schema_version = description.schema_version;

	description.id = ARRAY_SIZE(id_names) - 1;
	while (description.id > 0 && strcmp(argv[3], id_names[description.id]) != 0) {
		description.id--;
	}
	if (description.id == 0) {
		return FK_SHELL_REFUSE(sh, "the id is number, timestamp or tenths");
	}
	if (argc > 4) {
		size_t size = strlen(argv[4]) + 1;

		if (size > sizeof(description.product)) {
			return fk_shell_fail(sh, FK_ERR_BAD_PRODUCT);
		}
		memcpy(description.product, argv[4], size);
	}
	if ((argc > 5 && fk_shell_parse_u64(sh, argv[5], UINT8_MAX, &product_version) != 0) ||
	    (argc > 6 && fk_shell_parse_u64(sh, argv[6], UINT32_MAX, &schema_version) != 0)) {
		return -EINVAL;
	}
	description.product_version = product_version;
	description.schema_version = schema_version;
	return FK_SHELL_ARCHIVE_CALL(sh, fk_archive_create(&archive, &description));
}

FK_SHELL_ARCHIVE_COMMAND(create, create, 1, 3,
			 "Make a table: number|timestamp|tenths [PRODUCT [VERSION [SCHEMA]]]");

static int status(const struct shell *sh, size_t argc, char **argv)
{
	fk_archive_description_t description;
	fk_archive_usage_t usage;
	fk_archive_t archive;
	int result = fk_shell_archive_open(sh, argv, &archive);

	if (result == 0) {
		result = FK_SHELL_ARCHIVE_CALL(sh, fk_archive_describe(&archive, &description));
	}
	if (result != 0) {
		return result;
	}
	FK_SHELL_PUT(sh, "id %s, product \"", id_names[description.id]);
	fk_shell_print_text(sh, description.product, strlen(description.product));
	shell_print(sh, "\", version 0x%02x, schema 0x%08" PRIx32, description.product_version,
		    description.schema_version);
	result = FK_SHELL_ARCHIVE_CALL(sh, fk_archive_usage(&archive, &usage));
	return print_usage(sh, result, "stored", &usage);
}

FK_SHELL_ARCHIVE_COMMAND(status, status, 0, 0, "Show the description and the size");

static int check(const struct shell *sh, size_t argc, char **argv)
{
	bool repair = strcmp(argv[0], "repair") == 0;
	fk_archive_condition_t found;
	fk_archive_t archive;
	int result = fk_shell_archive_open(sh, argv, &archive);

	if (result == 0) {
		result = FK_SHELL_ARCHIVE_CALL(sh, fk_archive_check(&archive, repair, &found));
	}
	if (result != 0) {
		return result;
	}
	shell_print(sh, "files %" PRIu32 ", records %" PRIu64, found.files, found.records);
	shell_print(sh, "%s: torn tails %" PRIu32 ", stale counts %" PRIu32 ", leftovers %" PRIu32,
		    repair ? "repaired" : "harmless", found.torn_tails, found.stale_counts,
		    found.leftovers);
	if (found.damaged > 0 || found.unreadable_files > 0) {
		shell_error(sh, "error: damaged places %" PRIu32 ", unreadable files %" PRIu32,
			    found.damaged, found.unreadable_files);
		return -EBADMSG;
	}
	return 0;
}

FK_SHELL_ARCHIVE_COMMAND(check, check, 0, 0, "Read every file");
FK_SHELL_ARCHIVE_COMMAND(repair, check, 0, 0, "Check, and put right what a power cut left");

static int prune(const struct shell *sh, size_t argc, char **argv)
{
	uint64_t max_bytes = UINT64_MAX;
	int64_t before = INT64_MIN;
	fk_archive_usage_t removed;
	fk_archive_t archive;
	int result;

	if (!fk_shell_confirmed(sh, &argc, argv, "the oldest hours") ||
	    fk_shell_expect(sh, argc, 5, "before TIME, or size BYTES") != 0) {
		return -EINVAL;
	}
	if (strcmp(argv[3], "before") == 0) {
		result = fk_shell_archive_parse_time(sh, argv[4], &before);
	} else if (strcmp(argv[3], "size") == 0) {
		result = fk_shell_parse_u64(sh, argv[4], UINT64_MAX, &max_bytes);
	} else {
		result = FK_SHELL_REFUSE(sh, "expected before TIME, or size BYTES");
	}
	if (result != 0 || (result = fk_shell_archive_open(sh, argv, &archive)) != 0) {
		return result;
	}
	result = FK_SHELL_ARCHIVE_CALL(sh, fk_archive_prune(&archive, before, max_bytes, &removed));
	return print_usage(sh, result, "removed", &removed);
}

FK_SHELL_ARCHIVE_COMMAND(prune, prune, 2, 1, "Remove old hours: before TIME|size BYTES confirm");

static int move_days(const struct shell *sh, size_t argc, char **argv)
{
	fk_archive_usage_t moved;
	fk_archive_t archive;
	int64_t before;
	int result = fk_shell_archive_parse_time(sh, argv[3], &before);

	if (result != 0 || (result = fk_shell_archive_open(sh, argv, &archive)) != 0) {
		return result;
	}
	result = FK_SHELL_ARCHIVE_CALL(
		sh, fk_archive_move_days(&archive, before, &fk_zephyr_files, argv[4], &moved));
	return print_usage(sh, result, "moved", &moved);
}

FK_SHELL_ARCHIVE_COMMAND(move, move_days, 2, 0, "Move the days before a time: TIME OTHER_DIR");

#ifdef CONFIG_FLASHKEEP_FORWARD

static int drain(const struct shell *sh, size_t argc, char **argv)
{
	/* What follows the table is parsed like the arguments of a command. */
	size_t count = argc - 2;
	char **rest = &argv[2];
	const struct device *log = fk_shell_store(sh, FK_STORE_LOG, &count, &rest);
	fk_archive_drained_t sums;
	fk_archive_t archive;
	uint64_t cursor;
	int result;

	if (log == NULL || fk_shell_expect(sh, count, 1, "[LOG] CURSOR") != 0 ||
	    fk_shell_parse_u64(sh, rest[0], FK_MAX_CURSORS - 1, &cursor) != 0) {
		return -EINVAL;
	}
	result = fk_shell_archive_open(sh, argv, &archive);
	if (result != 0) {
		return result;
	}
	result = fk_drain_log(&archive, log, cursor, &sums);
	if (result == -ENOTSUP) {
		return FK_SHELL_REFUSE(sh, "%s has no cursors: it lacks `store-and-forward`",
				       log->name);
	}
	shell_print(sh, "written %" PRIu32 ", already there %" PRIu32 ", lost %" PRIu32,
		    sums.written, sums.present, sums.lost);
	return fk_shell_fail(sh, result);
}

FK_SHELL_ARCHIVE_COMMAND(drain, drain, 1, 1, "Copy a log's new entries: [LOG] CURSOR");

#endif /* CONFIG_FLASHKEEP_FORWARD */
