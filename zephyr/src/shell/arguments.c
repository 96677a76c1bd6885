/* Reading the arguments of commands. */

#include "forward/forward.h"
#include "shell/shell.h"

bool fk_shell_confirmed(const struct shell *sh, size_t *argc, char **argv, const char *loss)
{
	if (*argc == 0 || strcmp(argv[*argc - 1], "confirm") != 0) {
		shell_error(sh, "error: this deletes %s; end the command with `confirm`", loss);
		return false;
	}
	(*argc)--;
	return true;
}

int fk_shell_expect(const struct shell *sh, size_t argc, size_t expected, const char *usage)
{
	return argc == expected ? 0 : FK_SHELL_REFUSE(sh, "expected %s", usage);
}

int fk_shell_parse_u64(const struct shell *sh, const char *text, uint64_t most, uint64_t *number)
{
	bool hexadecimal = strncmp(text, "0x", 2) == 0;
	unsigned int base = hexadecimal ? 16 : 10;
	const char *next = hexadecimal ? &text[2] : text;
	uint64_t sum = 0;

	/* strtoull() would take a minus, and a leading zero for octal. */
	do {
		uint8_t digit;

		if (char2hex(*next, &digit) != 0 || digit >= base || digit > most ||
		    sum > (most - digit) / base) {
			return FK_SHELL_REFUSE(sh, "%s is not a number from 0 to %" PRIu64, text,
					       most);
		}
		sum = sum * base + digit;
	} while (*++next != '\0');

	*number = sum;
	return 0;
}

uint8_t fk_shell_date_style(const struct device *log)
{
	fk_identity_t identity;

	if (fk_has_logger(log) && fk_load_identity(log, &identity) == 0) {
		return identity.date_style;
	}
	return FK_DATE_ISO;
}

int fk_shell_parse_time(const struct shell *sh, const struct device *log, const char *text,
			int64_t *time_ms)
{
	if (fk_parse_time(text, fk_shell_date_style(log), time_ms) != 0) {
		return FK_SHELL_REFUSE(
			sh, "%s is not a time, such as 2025-12-31T23:59:59Z or 1767225599", text);
	}
	return 0;
}

bool fk_shell_find_channel(const struct device *log, const char *text, uint8_t *channel)
{
	for (unsigned int candidate = 0; candidate <= UINT8_MAX; candidate++) {
		const struct fk_channel_name *named = fk_shell_channel_name(log, candidate);
		char plain[FK_SHELL_PLAIN_NAME_SIZE];

		if ((named != NULL && strcmp(text, named->name) == 0) ||
		    (text[0] == 'd' && strcmp(text, fk_shell_plain_name(candidate, plain)) == 0)) {
			*channel = candidate;
			return true;
		}
	}
	return false;
}

int fk_shell_parse_channel(const struct shell *sh, const struct device *log, const char *text,
			   uint8_t *channel)
{
	if (fk_shell_find_channel(log, text, channel)) {
		return 0;
	}
	return FK_SHELL_REFUSE(sh, "%s is not a channel: give its name, or d0c0 to d31c7", text);
}

int fk_shell_selection_option(const struct shell *sh, const struct device *log,
			      fk_selection_t *selection, const char *option, const char *value)
{
	if (strcmp(option, "--from") == 0) {
		return fk_shell_parse_time(sh, log, value, &selection->from_ms);
	}
	if (strcmp(option, "--to") == 0) {
		return fk_shell_parse_time(sh, log, value, &selection->to_ms);
	}
	if (strcmp(option, "--seq") == 0) {
		return fk_shell_parse_u64(sh, value, UINT64_MAX, &selection->first_seq);
	}
	if (strcmp(option, "--channel") == 0) {
		uint8_t channel = 0;
		int result = fk_shell_parse_channel(sh, log, value, &channel);

		selection->channel = channel;
		return result;
	}
	return -ENOENT;
}
