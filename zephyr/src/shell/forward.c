#include "shell/forward.h"

const struct device *fk_shell_logger(const struct shell *sh, size_t *argc, char ***argv)
{
	const struct device *log = fk_shell_store(sh, FK_STORE_LOG, argc, argv);

	if (log != NULL && !fk_has_logger(log)) {
		shell_error(sh, "error: %s needs `store-and-forward` in devicetree", log->name);
		return NULL;
	}
	return log;
}

int fk_shell_parse_day(const struct shell *sh, const struct device *log, const char *text,
		       int32_t *day)
{
	int64_t time_ms = 0;
	int result = fk_shell_parse_time(sh, log, text, &time_ms);

	*day = fk_day_of(time_ms);
	return result;
}

const char *fk_shell_date(int32_t day, uint8_t date_style, char text[FK_TEXT_SIZE])
{
	fk_format_time((int64_t)day * FK_DAY_MS, date_style, text, FK_TEXT_SIZE);
	text[strcspn(text, "T ")] = '\0';
	return text;
}
