/* fk append, fk blob */

#include "shell/shell.h"

/* CHANNEL=VALUE, or a bare value for the channel at `position` in devicetree. */
static int parse_sample(const struct shell *sh, const struct device *log, char *text,
			size_t position, fk_sample_t *sample)
{
	const struct fk_store_config *config = fk_config(log);
	char *equals = strchr(text, '=');

	if (equals != NULL) {
		*equals = '\0';
		if (fk_shell_parse_channel(sh, log, text, &sample->channel) != 0) {
			return -EINVAL;
		}
		text = equals + 1;
	} else if (config->name_count == 0) {
		sample->channel = position;
	} else if (position < config->name_count) {
		sample->channel = config->names[position].channel;
	} else {
		return FK_SHELL_REFUSE(sh, "no channel is left for %s; write CHANNEL=VALUE", text);
	}
	if (fk_parse_value(text, &sample->value) != 0) {
		return FK_SHELL_REFUSE(sh, "\"%s\" is not a number that fits a float", text);
	}
	return 0;
}

static int acknowledge(const struct shell *sh, int result, uint64_t seq)
{
	if (result == 0) {
		shell_print(sh, "appended seq %" PRIu64, seq);
	}
	return fk_shell_fail(sh, result);
}

static int append(const struct shell *sh, size_t argc, char **argv)
{
	const struct device *log = fk_shell_store(sh, FK_STORE_LOG, &argc, &argv);
	fk_sample_t samples[MIN(CONFIG_FLASHKEEP_MAX_CHANNELS, CONFIG_SHELL_ARGC_MAX)];
	int64_t time_ms;
	uint64_t seq = 0;

	if (log == NULL || fk_shell_expect(sh, MIN(argc, 2), 2, "TIME VALUE...") != 0 ||
	    fk_shell_parse_time(sh, log, argv[0], &time_ms) != 0) {
		return -EINVAL;
	}

	size_t count = argc - 1;

	if (count > ARRAY_SIZE(samples)) {
		return fk_shell_fail(sh, FK_ERR_TOO_MANY_CHANNELS);
	}
	for (size_t index = 0; index < count; index++) {
		if (parse_sample(sh, log, argv[index + 1], index, &samples[index]) != 0) {
			return -EINVAL;
		}
	}

	int result = FK_WITH_LOG(log, fk_write_group(log, time_ms, samples, count, &seq));

	return acknowledge(sh, result, seq);
}

static int append_blob(const struct shell *sh, size_t argc, char **argv)
{
	const struct device *log = fk_shell_store(sh, FK_STORE_LOG, &argc, &argv);
	int64_t time_ms;
	uint64_t tag;
	uint64_t seq = 0;

	if (log == NULL || fk_shell_expect(sh, argc, 3, "TIME TAG TEXT") != 0 ||
	    fk_shell_parse_time(sh, log, argv[0], &time_ms) != 0 ||
	    fk_shell_parse_u64(sh, argv[1], UINT8_MAX, &tag) != 0) {
		return -EINVAL;
	}

	int result =
		FK_WITH_LOG(log, fk_write_blob(log, time_ms, tag, argv[2], strlen(argv[2]), &seq));

	return acknowledge(sh, result, seq);
}

SHELL_SUBCMD_ADD((fk), append, &fk_shell_logs,
		 "Append a group: [STORE] TIME [CHANNEL=]VALUE...\n"
		 "Bare values take the channels in devicetree order.",
		 append, 1, SHELL_OPT_ARG_CHECK_SKIP);
SHELL_SUBCMD_ADD((fk), blob, &fk_shell_logs,
		 "Append a blob: [STORE] TIME TAG TEXT\nTag 1 is JSON and tag 4 plain text.",
		 append_blob, 1, 4);
