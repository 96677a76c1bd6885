/* fk identity, fk clock, fk health */

#include "shell/values.h"

static const char *const date_styles[] = {
	[FK_DATE_ISO] = "iso",
	[FK_DATE_DAY_FIRST] = "day-first",
	[FK_DATE_MONTH_FIRST] = "month-first",
};

#define NAME(member) offsetof(fk_identity_t, member), SIZEOF_FIELD(fk_identity_t, member)

static const struct {
	const char *label;
	uint8_t offset;
	uint8_t size;
} names[] = {
	{"model", NAME(model)},
	{"flash-model", NAME(flash_model)},
	{"device-id", NAME(device_id)},
};

static void set_field(struct fk_command *cmd, fk_identity_t *identity, const char *field,
		      const char *value)
{
	ARRAY_FOR_EACH_PTR(names, name) {
		if (strcmp(field, name->label) != 0) {
			continue;
		}
		if (strlen(value) >= name->size) {
			FK_REFUSE(cmd, "%s has at most %u bytes", field, name->size - 1);
		} else {
			strcpy((char *)identity + name->offset, value);
		}
		return;
	}
	if (strcmp(field, "date-style") != 0) {
		FK_REFUSE(cmd, "%s is not model, flash-model, device-id or date-style", field);
	}
	identity->date_style = fk_shell_choice(cmd, value, date_styles);
}

static void identity(struct fk_command *cmd)
{
	fk_identity_t found = {0};

	fk_shell_expect(cmd, cmd->argc == 0 || cmd->argc == 2, "[STORE] [FIELD VALUE]");
	if (FK_TRY(cmd, fk_load_identity(cmd->store, &found)) && cmd->argc == 2) {
		set_field(cmd, &found, cmd->argv[0], cmd->argv[1]);
		FK_TRY(cmd, fk_save_identity(cmd->store, &found));
	}
	ARRAY_FOR_EACH_PTR(names, name) {
		const char *text = (const char *)&found + name->offset;

		fk_shell_put(cmd, "%s: ", name->label);
		fk_shell_print_text(cmd, text, strlen(text));
		fk_shell_put(cmd, "\n");
	}
	FK_PRINT(cmd, "date-style: %s", date_styles[found.date_style]);
}

FK_COMMAND(identity, identity, FK_LOGGER, 3,
	   "Show or set what the device is called: [STORE] [FIELD VALUE]\n"
	   "model, flash-model, device-id TEXT\n"
	   "date-style iso|day-first|month-first");

static void guard(struct fk_command *cmd)
{
	bool accept = fk_shell_take_word(cmd, "accept");
	int64_t time_ms = 0;

	fk_shell_expect(cmd, cmd->argc == accept, "[STORE] [accept TIME]");
	if (accept) {
		time_ms = fk_shell_time(cmd, fk_shell_take(cmd));
		FK_TRY_LOGGER(cmd, fk_logger_accept_time, time_ms);
	}
	FK_TRY_LOGGER(cmd, fk_logger_last_good_time, &time_ms);
	FK_PRINT(cmd, "last good time: %s",
		 fk_shell_time_text(time_ms, fk_shell_date_style(cmd), FK_TEXT));
}

FK_COMMAND(clock, guard, FK_LOGGER, 3,
	   "Show the last good time, or accept a corrected clock: [STORE] [accept TIME]");

static void health(struct fk_command *cmd)
{
	fk_statistics_t space;
	fk_health_t life;

	fk_shell_expect(cmd, cmd->argc == 0, "[STORE]");
	if (!FK_TRY_LOGGER(cmd, fk_logger_health, &life) ||
	    !FK_TRY_LOGGER(cmd, fk_logger_statistics, &space)) {
		return;
	}
	FK_PRINT(cmd, "first day: %s",
		 life.first_day == FK_NO_DAY
			 ? "none"
			 : fk_shell_date_text(life.first_day, fk_shell_date_style(cmd), FK_TEXT));
	FK_PRINT(cmd, "boots: %" PRIu32, life.boots);
	FK_PRINT(cmd, "bad blocks: %" PRIu32, life.bad_blocks);
	FK_PRINT(cmd, "erases: %" PRIu64, life.erases);
	FK_PRINT(cmd, "erases per block: %" PRIu32, space.erases_per_block);
	FK_PRINT(cmd, "used: %" PRIu32 " entries, %" PRIu32 " of %" PRIu32 " bytes", space.entries,
		 space.used_bytes, space.capacity_bytes);
	FK_PRINT(cmd, "backlog: %" PRIu32 " entries, %" PRIu32 " bytes", space.backlog_entries,
		 space.backlog_bytes);
	FK_PRINT(cmd, "bytes per day: %" PRIu32, space.bytes_per_day);
	if (space.days_left == FK_UNKNOWN_COUNT) {
		FK_PRINT(cmd, "days left: unknown");
	} else {
		FK_PRINT(cmd, "days left: %" PRIu32, space.days_left);
	}
}

FK_COMMAND(health, health, FK_LOGGER, 1, "Show boots, wear, space, backlog and days left: [STORE]");
