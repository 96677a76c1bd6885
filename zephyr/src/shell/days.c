/* fk days, fk pushed, fk gc, fk prepare */

#include "shell/forward.h"

static int list_days(const struct shell *sh, size_t argc, char **argv)
{
	const struct device *log = fk_shell_logger(sh, &argc, &argv);
	fk_day_t day = {0};
	int result = 0;

	if (log == NULL || fk_shell_expect(sh, argc, 0, "[STORE]") != 0) {
		return -EINVAL;
	}

	uint8_t date_style = fk_shell_date_style(log);

	shell_print(sh, "date         entries    pushed  state");
	for (int64_t from = INT32_MIN; result == 0 && from <= INT32_MAX; from = day.day + 1LL) {
		char date[FK_TEXT_SIZE];

		result = FK_CALL_LOGGER(log, fk_logger_next_day, from, &day);
		if (result == 0) {
			shell_print(sh, "%-10s %9" PRIu32 " %9" PRIu32 "  %s",
				    fk_shell_date(day.day, date_style, date), day.entries,
				    day.pushed, day.pushed == day.entries ? "pushed" : "open");
		}
	}
	return fk_shell_fail(sh, result == FK_ERR_END ? 0 : result);
}

static int mark_pushed(const struct shell *sh, size_t argc, char **argv)
{
	const struct device *log = fk_shell_logger(sh, &argc, &argv);
	bool until = argc > 0 && strcmp(argv[0], "--until") == 0;
	char date[FK_TEXT_SIZE];
	int32_t day;

	if (log == NULL || fk_shell_expect(sh, argc, 1 + until, "[STORE] [--until] DATE") != 0 ||
	    fk_shell_parse_day(sh, log, argv[until], &day) != 0) {
		return -EINVAL;
	}

	int result = FK_CALL_LOGGER(log, fk_logger_mark_pushed, until ? INT32_MIN : day, day);

	if (result == 0) {
		shell_print(sh, "pushed: %s%s", until ? "until " : "",
			    fk_shell_date(day, fk_shell_date_style(log), date));
	}
	return fk_shell_fail(sh, result);
}

static int collect(const struct shell *sh, size_t argc, char **argv)
{
	const struct device *log = fk_shell_logger(sh, &argc, &argv);
	uint32_t blocks = 0;
	int64_t now_ms;

	if (log == NULL || fk_shell_expect(sh, MAX(argc, 1), 1, "[STORE] [TIME]") != 0 ||
	    (argc == 1 && fk_shell_parse_time(sh, log, argv[0], &now_ms) != 0)) {
		return -EINVAL;
	}

	int result = argc == 1 ? 0 : FK_CALL_LOGGER(log, fk_logger_last_good_time, &now_ms);

	if (result == 0) {
		result = FK_CALL_LOGGER(log, fk_logger_gc, now_ms, &blocks);
	}
	if (result == 0) {
		shell_print(sh, "blocks freed: %" PRIu32, blocks);
	}
	return fk_shell_fail(sh, result);
}

static int prepare(const struct shell *sh, size_t argc, char **argv)
{
	const struct device *log = fk_shell_logger(sh, &argc, &argv);

	if (log == NULL || fk_shell_expect(sh, argc, 0, "[STORE]") != 0) {
		return -EINVAL;
	}

	int result = FK_CALL_LOGGER(log, fk_logger_prepare);

	if (result == 0) {
		shell_print(sh, "the next block is ready");
	}
	return fk_shell_fail(sh, result);
}

SHELL_SUBCMD_ADD((fk), days, &fk_shell_logs, "List UTC days and their upload state: [STORE]",
		 list_days, 1, 1);
SHELL_SUBCMD_ADD((fk), pushed, &fk_shell_logs,
		 "Mark a day, or all up to it, as pushed: [STORE] [--until] DATE", mark_pushed, 1,
		 3);
SHELL_SUBCMD_ADD((fk), gc, &fk_shell_logs,
		 "Free what is delivered and past the retention: [STORE] [TIME]\n"
		 "TIME is the present; without it, the last good time.",
		 collect, 1, 2);
SHELL_SUBCMD_ADD((fk), prepare, &fk_shell_logs, "Erase the next block ahead of need: [STORE]",
		 prepare, 1, 1);
