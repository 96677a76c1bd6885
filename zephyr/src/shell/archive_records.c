/* fk archive insert | update | delete | select */

#include "shell/archive.h"

struct change {
	fk_archive_t archive;
	int64_t time_ms;
	uint64_t number;
	uint64_t nth;
};

/* The table, the time after it, and number=N and nth=N from argv[first_option] on. */
static int parse_change(const struct shell *sh, size_t argc, char **argv, size_t first_option,
			struct change *change)
{
	int result = fk_shell_archive_parse_time(sh, argv[3], &change->time_ms);

	change->number = change->nth = 0;
	for (size_t index = first_option; result == 0 && index < argc; index++) {
		const char *option = argv[index];

		if (strncmp(option, "number=", 7) == 0) {
			result = fk_shell_parse_u64(sh, &option[7], UINT32_MAX, &change->number);
		} else if (strncmp(option, "nth=", 4) == 0 && strcmp(argv[0], "insert") != 0) {
			result = fk_shell_parse_u64(sh, &option[4], UINT32_MAX, &change->nth);
		} else {
			result = FK_SHELL_REFUSE(sh, "unexpected %s", option);
		}
	}
	return result != 0 ? result : fk_shell_archive_open(sh, argv, &change->archive);
}

static int write_record(const struct shell *sh, size_t argc, char **argv)
{
	/* The bytes take the place of their digits. */
	uint8_t *payload = (uint8_t *)argv[4];
	size_t digits = strlen(argv[4]);
	struct change change;
	int result;

	if (digits % 2 != 0 || hex2bin(argv[4], digits, payload, digits) != digits / 2) {
		return FK_SHELL_REFUSE(sh, "the payload is not pairs of hexadecimal digits");
	}
	result = parse_change(sh, argc, argv, 5, &change);
	if (result != 0) {
		return result;
	}
	if (strcmp(argv[0], "update") == 0) {
		return FK_SHELL_ARCHIVE_CALL(sh, fk_archive_update(&change.archive, change.time_ms,
								   change.number, change.nth,
								   payload, digits / 2));
	}
	return FK_SHELL_ARCHIVE_CALL(sh, fk_archive_insert(&change.archive, change.time_ms,
							   change.number, payload, digits / 2));
}

FK_SHELL_ARCHIVE_COMMAND(insert, write_record, 2, 1, "Add a record: TIME HEX [number=N]");
FK_SHELL_ARCHIVE_COMMAND(update, write_record, 2, 2,
			 "Replace a payload: TIME HEX [number=N] [nth=N]");

static int delete_record(const struct shell *sh, size_t argc, char **argv)
{
	struct change change;
	int result;

	if (!fk_shell_confirmed(sh, &argc, argv, "the record")) {
		return -EINVAL;
	}
	result = parse_change(sh, argc, argv, 4, &change);
	if (result != 0) {
		return result;
	}
	return FK_SHELL_ARCHIVE_CALL(
		sh, fk_archive_delete(&change.archive, change.time_ms, change.number, change.nth));
}

FK_SHELL_ARCHIVE_COMMAND(delete, delete_record, 1, 3,
			 "Delete a record: TIME [number=N] [nth=N] confirm");

static int print_item(const struct shell *sh, fk_archive_reader_t *reader,
		      const fk_archive_item_t *item)
{
	char time[FK_TEXT_SIZE];
	uint8_t part[128];
	size_t length;
	int result = 0;

	fk_shell_archive_time(item->time_ms, time);
	if (item->damage != 0) {
		shell_warn(sh, "warning: file of %s, %" PRIu32 " bytes at %" PRIu32 ": %s", time,
			   item->length, item->offset, fk_strerror(item->damage));
		return 0;
	}
	FK_SHELL_PUT(sh, "%s ", time);
	if (item->id == FK_ARCHIVE_ID_NUMBER) {
		FK_SHELL_PUT(sh, "number=%" PRIu32 " ", item->number);
	}
	for (uint32_t offset = 0; result == 0 && offset < item->length; offset += sizeof(part)) {
		result = FK_WITH_ARCHIVES(
			fk_archive_read_payload(reader, offset, part, sizeof(part), &length));
		fk_shell_print_hex(sh, part, result == 0 ? length : 0);
	}
	FK_SHELL_PUT(sh, "\n");
	if (result == FK_ERR_NOT_FOUND) {
		shell_warn(sh, "warning: that record changed while it was printed");
		return 0;
	}
	return result;
}

static int select_records(const struct shell *sh, size_t argc, char **argv)
{
	int64_t from = INT64_MIN, to = INT64_MAX;
	fk_archive_reader_t reader = {0};
	fk_archive_path_t path;
	fk_archive_item_t item;
	int result;

	if ((argc > 3 && fk_shell_archive_parse_time(sh, argv[3], &from) != 0) ||
	    (argc > 4 && fk_shell_archive_parse_time(sh, argv[4], &to) != 0) ||
	    fk_shell_archive_path(sh, argv, &path) != 0) {
		return -EINVAL;
	}
	result = fk_archive_select(&reader, &path, from, to);
	while (result == 0 &&
	       (result = FK_WITH_ARCHIVES(fk_archive_next(&reader, NULL, 0, &item))) == 0) {
		result = print_item(sh, &reader, &item);
	}
	return fk_shell_fail(sh, result == FK_ERR_END ? 0 : result);
}

FK_SHELL_ARCHIVE_COMMAND(select, select_records, 0, 2, "Print records in hexadecimal: [FROM [TO]]");
