/* fk cursor */

#include "shell/forward.h"

#define USAGE "[STORE] [open ID | ack ID SEQ | seek ID SEQ | close ID]"

static int print_cursor(const struct shell *sh, const struct device *log, uint8_t id)
{
	fk_cursor_t cursor;
	int result = FK_CALL_LOGGER(log, fk_logger_find_cursor, id, &cursor);

	if (result == 0) {
		shell_print(sh,
			    "cursor %u: next seq %" PRIu64 ", %" PRIu32 " pending, %" PRIu32
			    " lost",
			    id, cursor.position.seq, cursor.pending, cursor.lost);
	}
	return result;
}

static int list_cursors(const struct shell *sh, const struct device *log)
{
	bool any = false;

	for (uint8_t id = 0; id < FK_MAX_CURSORS; id++) {
		int result = print_cursor(sh, log, id);

		if (result != 0 && result != FK_ERR_NOT_FOUND) {
			return result;
		}
		any |= result == 0;
	}
	if (!any) {
		shell_print(sh, "no cursor is open");
	}
	return 0;
}

static int cursor(const struct shell *sh, size_t argc, char **argv)
{
	const struct device *log = fk_shell_logger(sh, &argc, &argv);
	uint64_t id, seq = 0;
	int result;

	if (log == NULL) {
		return -EINVAL;
	}
	if (argc == 0) {
		return fk_shell_fail(sh, list_cursors(sh, log));
	}

	bool acknowledge = strcmp(argv[0], "ack") == 0, seek = strcmp(argv[0], "seek") == 0;
	bool open = strcmp(argv[0], "open") == 0, close = strcmp(argv[0], "close") == 0;

	if (fk_shell_expect(sh, argc,
			    acknowledge || seek ? 3
			    : open || close     ? 2
						: 0,
			    USAGE) != 0 ||
	    fk_shell_parse_u64(sh, argv[1], FK_MAX_CURSORS - 1, &id) != 0 ||
	    (argc == 3 && fk_shell_parse_u64(sh, argv[2], UINT64_MAX, &seq) != 0)) {
		return -EINVAL;
	}
	if (acknowledge) {
		result = FK_CALL_LOGGER(log, fk_logger_acknowledge, id, seq);
	} else if (seek) {
		result = FK_CALL_LOGGER(log, fk_logger_seek_cursor, id, seq);
	} else if (open) {
		result = FK_CALL_LOGGER(log, fk_logger_open_cursor, id, NULL);
	} else {
		result = FK_CALL_LOGGER(log, fk_logger_close_cursor, id);
	}
	if (result == FK_ERR_INVALID_ARGUMENT && acknowledge) {
		return FK_SHELL_REFUSE(sh, "the log has not reached seq %s", argv[2]);
	}
	if (result == 0) {
		result = close ? list_cursors(sh, log) : print_cursor(sh, log, id);
	}
	return fk_shell_fail(sh, result);
}

SHELL_SUBCMD_ADD((fk), cursor, &fk_shell_logs,
		 "List or move upload cursors:\n" USAGE "\n`fk query --cursor ID` reads from one.",
		 cursor, 1, 4);
