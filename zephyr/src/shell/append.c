/* fk append, fk blob */

#include "services/append.h"

#include "shell/values.h"

/* CHANNEL=VALUE, or a bare value for the channel at `position` in devicetree. */
static void take_sample(struct fk_command *cmd, size_t position, fk_sample_t *sample)
{
	const struct fk_store_config *config = fk_config(cmd->store);
	char *text = fk_shell_take(cmd);
	char *equals = strchr(text, '=');

	if (equals != NULL) {
		*equals = '\0';
		sample->channel = fk_shell_channel(cmd, text);
		text = equals + 1;
	} else if (config->name_count == 0) {
		sample->channel = position;
	} else if (position < config->name_count) {
		sample->channel = config->names[position].channel;
	} else {
		FK_REFUSE(cmd, "no channel is left for %s; write CHANNEL=VALUE", text);
	}
	if (fk_parse_value(text, &sample->value) != 0) {
		FK_REFUSE(cmd, "\"%s\" is not a number that fits a float", text);
	}
}

static void append(struct fk_command *cmd)
{
	fk_shell_expect(cmd, cmd->argc >= 2, "TIME VALUE...");

	fk_sample_t samples[MIN(CONFIG_FLASHKEEP_MAX_CHANNELS, CONFIG_SHELL_ARGC_MAX)];
	int64_t time_ms = fk_shell_time(cmd, fk_shell_take(cmd));
	size_t count = cmd->argc;
	uint64_t seq = 0;

	FK_TRY(cmd, count > ARRAY_SIZE(samples) ? FK_ERR_TOO_MANY_CHANNELS : 0);
	for (size_t index = 0; cmd->result == 0 && index < count; index++) {
		take_sample(cmd, index, &samples[index]);
	}
	FK_TRY(cmd, fk_write_group(cmd->store, time_ms, samples, count, &seq));
	FK_PRINT(cmd, "appended seq %" PRIu64, seq);
}

FK_COMMAND(append, append, FK_STORE_LOG, SHELL_OPT_ARG_CHECK_SKIP,
	   "Append a group: [STORE] TIME [CHANNEL=]VALUE...\n"
	   "Bare values take the channels in devicetree order.");

static void append_blob(struct fk_command *cmd)
{
	fk_shell_expect(cmd, cmd->argc == 3, "TIME TAG TEXT");

	int64_t time_ms = fk_shell_time(cmd, fk_shell_take(cmd));
	uint8_t tag = fk_shell_number(cmd, fk_shell_take(cmd), UINT8_MAX);
	const char *text = fk_shell_take(cmd);
	uint64_t seq = 0;

	FK_TRY(cmd, fk_write_blob(cmd->store, time_ms, tag, text, strlen(text), &seq));
	FK_PRINT(cmd, "appended seq %" PRIu64, seq);
}

FK_COMMAND(blob, append_blob, FK_STORE_LOG, 4,
	   "Append a blob: [STORE] TIME TAG TEXT\nTag 1 is JSON and tag 4 plain text.");
