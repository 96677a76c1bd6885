/* fk cursor, fk days, fk pushed, fk gc, fk prepare */

#include "shell/values.h"

#define CURSOR_USAGE "[STORE] [open ID | ack ID SEQ | seek ID SEQ | close ID]"

static void print_cursor(struct fk_command *cmd, uint8_t id)
{
	fk_cursor_t cursor;

	if (FK_TRY_LOGGER(cmd, fk_logger_find_cursor, id, &cursor)) {
		FK_PRINT(cmd,
			 "cursor %u: next seq %" PRIu64 ", %" PRIu32 " pending, %" PRIu32 " lost",
			 id, cursor.position.seq, cursor.pending, cursor.lost);
	}
}

static void list_cursors(struct fk_command *cmd)
{
	bool any = false;

	for (uint8_t id = 0; cmd->result == 0 && id < FK_MAX_CURSORS; id++) {
		print_cursor(cmd, id);
		any |= !fk_shell_forgive(cmd, FK_ERR_NOT_FOUND);
	}
	if (!any) {
		FK_PRINT(cmd, "no cursor is open");
	}
}

static void cursor(struct fk_command *cmd)
{
	if (cmd->argc == 0) {
		list_cursors(cmd);
		return;
	}

	const char *verb = fk_shell_take(cmd);
	bool acknowledge = strcmp(verb, "ack") == 0, seek = strcmp(verb, "seek") == 0;
	bool open = strcmp(verb, "open") == 0, close = strcmp(verb, "close") == 0;

	fk_shell_expect(cmd,
			cmd->argc == 2 ? acknowledge || seek : cmd->argc == 1 && (open || close),
			CURSOR_USAGE);

	uint8_t id = fk_shell_number(cmd, fk_shell_take(cmd), FK_MAX_CURSORS - 1);
	const char *seq_text = fk_shell_take(cmd);
	uint64_t seq = acknowledge || seek ? fk_shell_number(cmd, seq_text, UINT64_MAX) : 0;

	if (close) {
		FK_TRY_LOGGER(cmd, fk_logger_close_cursor, id);
		list_cursors(cmd);
		return;
	}
	if (open) {
		FK_TRY_LOGGER(cmd, fk_logger_open_cursor, id, NULL);
	} else if (seek) {
		FK_TRY_LOGGER(cmd, fk_logger_seek_cursor, id, seq);
	} else if (!FK_TRY_LOGGER(cmd, fk_logger_acknowledge, id, seq) &&
		   fk_shell_forgive(cmd, FK_ERR_INVALID_ARGUMENT)) {
		FK_REFUSE(cmd, "the log has not reached seq %s", seq_text);
	}
	print_cursor(cmd, id);
}

FK_COMMAND(cursor, cursor, FK_LOGGER, 4,
	   "List or move upload cursors:\n" CURSOR_USAGE
	   "\n`fk query --cursor ID` reads from one.");

static void list_days(struct fk_command *cmd)
{
	fk_shell_expect(cmd, cmd->argc == 0, "[STORE]");

	uint8_t date_style = fk_shell_date_style(cmd);
	fk_day_t day;

	FK_PRINT(cmd, "date         entries    pushed  state");
	for (int64_t from = INT32_MIN;
	     from <= INT32_MAX && FK_TRY_LOGGER(cmd, fk_logger_next_day, from, &day);
	     from = day.day + 1LL) {
		FK_PRINT(cmd, "%-10s %9" PRIu32 " %9" PRIu32 "  %s",
			 fk_shell_date_text(day.day, date_style, FK_TEXT), day.entries, day.pushed,
			 day.pushed == day.entries ? "pushed" : "open");
	}
	fk_shell_forgive(cmd, FK_ERR_END);
}

FK_COMMAND(days, list_days, FK_LOGGER, 1, "List UTC days and their upload state: [STORE]");

static void mark_pushed(struct fk_command *cmd)
{
	bool until = fk_shell_take_word(cmd, "--until");

	fk_shell_expect(cmd, cmd->argc == 1, "[STORE] [--until] DATE");

	int32_t day = fk_day_of(fk_shell_time(cmd, fk_shell_take(cmd)));

	FK_TRY_LOGGER(cmd, fk_logger_mark_pushed, until ? INT32_MIN : day, day);
	FK_PRINT(cmd, "pushed: %s%s", until ? "until " : "",
		 fk_shell_date_text(day, fk_shell_date_style(cmd), FK_TEXT));
}

FK_COMMAND(pushed, mark_pushed, FK_LOGGER, 3,
	   "Mark a day, or all up to it, as pushed: [STORE] [--until] DATE");

static void collect(struct fk_command *cmd)
{
	uint32_t blocks = 0;
	int64_t now_ms = 0;

	fk_shell_expect(cmd, cmd->argc <= 1, "[STORE] [TIME]");
	if (cmd->argc == 1) {
		now_ms = fk_shell_time(cmd, cmd->argv[0]);
	} else {
		FK_TRY_LOGGER(cmd, fk_logger_last_good_time, &now_ms);
	}
	FK_TRY_LOGGER(cmd, fk_logger_gc, now_ms, &blocks);
	FK_PRINT(cmd, "blocks freed: %" PRIu32, blocks);
}

FK_COMMAND(gc, collect, FK_LOGGER, 2,
	   "Free what is delivered and past the retention: [STORE] [TIME]\n"
	   "TIME is the present; without it, the last good time.");

static void prepare(struct fk_command *cmd)
{
	fk_shell_expect(cmd, cmd->argc == 0, "[STORE]");
	FK_TRY_LOGGER(cmd, fk_logger_prepare);
	FK_PRINT(cmd, "the next block is ready");
}

FK_COMMAND(prepare, prepare, FK_LOGGER, 1, "Erase the next block ahead of need: [STORE]");
