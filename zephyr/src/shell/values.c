#include "shell/values.h"

uint64_t fk_shell_number(struct fk_command *cmd, const char *text, uint64_t most)
{
	uint64_t number;

	if (fk_parse_number(text, &number) == 0 && number <= most) {
		return number;
	}
	FK_REFUSE(cmd, "%s is not a number from 0 to %" PRIu64, text, most);
	return 0;
}

int fk_shell_choice(struct fk_command *cmd, const char *text, const char *const names[3])
{
	for (int index = 0; index < 3; index++) {
		if (strcmp(text, names[index]) == 0) {
			return index;
		}
	}
	FK_REFUSE(cmd, "%s is not %s, %s or %s", text, names[0], names[1], names[2]);
	return 0;
}

uint8_t fk_shell_date_style(const struct fk_command *cmd)
{
	fk_identity_t identity;

	if (cmd->result == 0 && cmd->store != NULL && fk_has_logger(cmd->store) &&
	    fk_load_identity(cmd->store, &identity) == 0) {
		return identity.date_style;
	}
	return FK_DATE_ISO;
}

int64_t fk_shell_time(struct fk_command *cmd, const char *text)
{
	int64_t time_ms = 0;

	if (fk_parse_time(text, fk_shell_date_style(cmd), &time_ms) != 0) {
		FK_REFUSE(cmd, "%s is not a time%s", text,
			  cmd->store != NULL ? ", such as 2025-12-31T23:59:59Z or 1767225599"
					     : " in ISO 8601 or Unix seconds");
	}
	return time_ms;
}

bool fk_shell_find_channel(const struct device *log, const char *text, uint8_t *channel)
{
	const struct fk_store_config *config = fk_config(log);
	bool found = fk_parse_channel(text, channel) == 0;

	/* If a name is also the address of another channel, the lower one is meant. */
	for (size_t index = 0; index < config->name_count; index++) {
		const struct fk_channel_name *named = &config->names[index];

		if (strcmp(text, named->name) == 0) {
			*channel = found ? MIN(*channel, named->channel) : named->channel;
			return true;
		}
	}
	return found;
}

uint8_t fk_shell_channel(struct fk_command *cmd, const char *text)
{
	uint8_t channel = 0;

	if (!fk_shell_find_channel(cmd->store, text, &channel)) {
		FK_REFUSE(cmd, "%s is not a channel: give its name, or d0c0 to d31c7", text);
	}
	return channel;
}

bool fk_shell_selection_option(struct fk_command *cmd, fk_selection_t *selection,
			       const char *option, const char *value)
{
	if (strcmp(option, "--from") == 0) {
		selection->from_ms = fk_shell_time(cmd, value);
	} else if (strcmp(option, "--to") == 0) {
		selection->to_ms = fk_shell_time(cmd, value);
	} else if (strcmp(option, "--seq") == 0) {
		selection->first_seq = fk_shell_number(cmd, value, UINT64_MAX);
	} else if (strcmp(option, "--channel") == 0) {
		selection->channel = fk_shell_channel(cmd, value);
	} else {
		return false;
	}
	return true;
}

int fk_shell_hex(char *text)
{
	size_t digits = strlen(text);

	if (digits % 2 != 0 || strspn(text, "0123456789abcdefABCDEF") != digits) {
		return -1;
	}
	return hex2bin(text, digits, (uint8_t *)text, digits);
}

const char *fk_shell_time_text(int64_t time_ms, uint8_t date_style, char text[FK_TEXT_SIZE])
{
	fk_format_time(time_ms, date_style, text, FK_TEXT_SIZE);
	return time_ms == FK_NO_TIME ? strcpy(text, "none") : text;
}

const char *fk_shell_date_text(int32_t day, uint8_t date_style, char text[FK_TEXT_SIZE])
{
	fk_format_time((int64_t)day * FK_DAY_MS, date_style, text, FK_TEXT_SIZE);
	text[strcspn(text, "T ")] = '\0';
	return text;
}

const char *fk_shell_value_text(float value, char text[FK_TEXT_SIZE])
{
	fk_format_value(value, text, FK_TEXT_SIZE);
	return text;
}

void fk_shell_print_text(struct fk_command *cmd, const void *text, size_t length)
{
	for (const uint8_t *byte = text; length > 0; byte++, length--) {
		bool printable = IN_RANGE(*byte, ' ', '~');

		fk_shell_put(cmd, *byte == '\\' ? "\\%c" : printable ? "%c" : "\\x%02x", *byte);
	}
}

void fk_shell_print_hex(struct fk_command *cmd, const void *data, size_t length)
{
	for (const uint8_t *byte = data; length > 0; byte++, length--) {
		fk_shell_put(cmd, "%02x", *byte);
	}
}
