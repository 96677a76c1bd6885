/* fk identity, fk clock, fk health */

#include "shell/forward.h"

static const char *const date_styles[] = {
	[FK_DATE_ISO] = "iso",
	[FK_DATE_DAY_FIRST] = "day-first",
	[FK_DATE_MONTH_FIRST] = "month-first",
};

#define NAME(label, member)                                                                        \
	{                                                                                          \
		label, offsetof(fk_identity_t, member), SIZEOF_FIELD(fk_identity_t, member)        \
	}

static const struct {
	const char *label;
	uint8_t offset;
	uint8_t size;
} names[] = {
	NAME("model", model),
	NAME("flash-model", flash_model),
	NAME("device-id", device_id),
};

static int set_field(const struct shell *sh, fk_identity_t *identity, const char *field,
		     const char *value)
{
	ARRAY_FOR_EACH_PTR(names, name) {
		if (strcmp(field, name->label) != 0) {
			continue;
		}
		if (strlen(value) >= name->size) {
			return FK_SHELL_REFUSE(sh, "%s has at most %u bytes", field,
					       name->size - 1);
		}
		strcpy((char *)identity + name->offset, value);
		return 0;
	}
	if (strcmp(field, "date-style") != 0) {
		return FK_SHELL_REFUSE(sh, "%s is not model, flash-model, device-id or date-style",
				       field);
	}
	ARRAY_FOR_EACH(date_styles, style) {
		if (strcmp(value, date_styles[style]) == 0) {
			identity->date_style = style;
			return 0;
		}
	}
	return FK_SHELL_REFUSE(sh, "%s is not iso, day-first or month-first", value);
}

static int identity(const struct shell *sh, size_t argc, char **argv)
{
	const struct device *log = fk_shell_logger(sh, &argc, &argv);
	fk_identity_t found;

	if (log == NULL || fk_shell_expect(sh, argc, argc ? 2 : 0, "[STORE] [FIELD VALUE]") != 0) {
		return -EINVAL;
	}

	int result = fk_load_identity(log, &found);

	if (result == 0 && argc == 2) {
		if (set_field(sh, &found, argv[0], argv[1]) != 0) {
			return -EINVAL;
		}
		result = fk_save_identity(log, &found);
	}
	if (result != 0) {
		return fk_shell_fail(sh, result);
	}
	ARRAY_FOR_EACH_PTR(names, name) {
		const char *text = (const char *)&found + name->offset;

		FK_SHELL_PUT(sh, "%s: ", name->label);
		fk_shell_print_text(sh, text, strlen(text));
		FK_SHELL_PUT(sh, "\n");
	}
	shell_print(sh, "date-style: %s", date_styles[found.date_style]);
	return 0;
}

static int guard(const struct shell *sh, size_t argc, char **argv)
{
	const struct device *log = fk_shell_logger(sh, &argc, &argv);
	bool accept = argc > 0 && strcmp(argv[0], "accept") == 0;
	char text[FK_TEXT_SIZE] = "none";
	int64_t time_ms;

	if (log == NULL ||
	    fk_shell_expect(sh, argc, accept ? 2 : 0, "[STORE] [accept TIME]") != 0 ||
	    (accept && fk_shell_parse_time(sh, log, argv[1], &time_ms) != 0)) {
		return -EINVAL;
	}

	int result = accept ? FK_CALL_LOGGER(log, fk_logger_accept_time, time_ms) : 0;

	if (result == 0) {
		result = FK_CALL_LOGGER(log, fk_logger_last_good_time, &time_ms);
	}
	if (result != 0) {
		return fk_shell_fail(sh, result);
	}
	if (time_ms != FK_NO_TIME) {
		fk_format_time(time_ms, fk_shell_date_style(log), text, sizeof(text));
	}
	shell_print(sh, "last good time: %s", text);
	return 0;
}

static void print_statistics(const struct shell *sh, const fk_statistics_t *statistics)
{
	shell_print(sh, "erases per block: %" PRIu32, statistics->erases_per_block);
	shell_print(sh, "used: %" PRIu32 " entries, %" PRIu32 " of %" PRIu32 " bytes",
		    statistics->entries, statistics->used_bytes, statistics->capacity_bytes);
	shell_print(sh, "backlog: %" PRIu32 " entries, %" PRIu32 " bytes",
		    statistics->backlog_entries, statistics->backlog_bytes);
	shell_print(sh, "bytes per day: %" PRIu32, statistics->bytes_per_day);
	if (statistics->days_left == FK_UNKNOWN_COUNT) {
		shell_print(sh, "days left: unknown");
	} else {
		shell_print(sh, "days left: %" PRIu32, statistics->days_left);
	}
}

static int health(const struct shell *sh, size_t argc, char **argv)
{
	const struct device *log = fk_shell_logger(sh, &argc, &argv);
	char date[FK_TEXT_SIZE] = "none";
	fk_statistics_t statistics;
	fk_health_t life;

	if (log == NULL || fk_shell_expect(sh, argc, 0, "[STORE]") != 0) {
		return -EINVAL;
	}

	int result = FK_CALL_LOGGER(log, fk_logger_health, &life);

	if (result == 0) {
		result = FK_CALL_LOGGER(log, fk_logger_statistics, &statistics);
	}
	if (result != 0) {
		return fk_shell_fail(sh, result);
	}
	if (life.first_day != FK_NO_DAY) {
		fk_shell_date(life.first_day, fk_shell_date_style(log), date);
	}
	shell_print(sh, "first day: %s", date);
	shell_print(sh, "boots: %" PRIu32, life.boots);
	shell_print(sh, "bad blocks: %" PRIu32, life.bad_blocks);
	shell_print(sh, "erases: %" PRIu64, life.erases);
	print_statistics(sh, &statistics);
	return 0;
}

SHELL_SUBCMD_ADD((fk), identity, &fk_shell_logs,
		 "Show or set what the device is called: [STORE] [FIELD VALUE]\n"
		 "model, flash-model, device-id TEXT\n"
		 "date-style iso|day-first|month-first",
		 identity, 1, 3);
SHELL_SUBCMD_ADD((fk), clock, &fk_shell_logs,
		 "Show the last good time, or accept a corrected clock: [STORE] [accept TIME]",
		 guard, 1, 3);
SHELL_SUBCMD_ADD((fk), health, &fk_shell_logs,
		 "Show boots, wear, space, backlog and days left: [STORE]", health, 1, 1);
