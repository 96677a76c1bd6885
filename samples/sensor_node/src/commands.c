/* The `node` shell command, which stands in for a downlink. */

#include <string.h>

#include <zephyr/shell/shell.h>

#include "node.h"

static int parse_number(const struct shell *sh, const char *text, uint32_t *number)
{
	int error = 0;
	unsigned long long value = shell_strtoull(text, 10, &error);

	if (error != 0 || value > UINT32_MAX) {
		shell_error(sh, "error: %s is not a 32-bit number", text);
		return -EINVAL;
	}
	*number = value;
	return 0;
}

static int report(const struct shell *sh, int result, const char *if_not_found)
{
	if (result != 0) {
		shell_error(sh, "error: %s", result == -ENOENT ? if_not_found : strerror(-result));
	}
	return result;
}

static int list_periods(const struct shell *sh, size_t argc, char **argv)
{
	const char *name;
	uint32_t period_s;

	for (size_t index = 0; (name = sampling_describe(index, &period_s)) != NULL; index++) {
		shell_print(sh, "%s: %u s", name, period_s);
	}
	return 0;
}

static int set_period(const struct shell *sh, size_t argc, char **argv)
{
	const char *name;
	uint32_t old_s, new_s;
	int result = -ENOENT;

	if (parse_number(sh, argv[2], &new_s) != 0) {
		return -EINVAL;
	}
	for (size_t index = 0; (name = sampling_describe(index, &old_s)) != NULL; index++) {
		bool meant = strcmp(argv[1], name) == 0 || strcmp(argv[1], "all") == 0;

		if (meant && (result = sampling_set_period(index, new_s)) != 0) {
			break;
		}
	}
	return report(sh, result, "no such quantity; `node periods` lists them");
}

static int send(const struct shell *sh, size_t argc, char **argv)
{
	return report(sh, uplink_send_backlog(), "no such record");
}

static int resend(const struct shell *sh, size_t argc, char **argv)
{
	uint32_t frame_count;

	if (parse_number(sh, argv[1], &frame_count) != 0) {
		return -EINVAL;
	}
	return report(sh, uplink_resend(frame_count),
		      "that frame is not remembered; move the cursor back with `fk cursor`");
}

SHELL_SUBCMD_SET_CREATE(node_commands, (node));
SHELL_SUBCMD_ADD((node), periods, NULL, "List the sampling periods", list_periods, 1, 0);
SHELL_SUBCMD_ADD((node), period, NULL, "Save a period: QUANTITY|all SECONDS (0 stops it)",
		 set_period, 3, 0);
SHELL_SUBCMD_ADD((node), send, NULL, "Send from the backlog now", send, 1, 0);
SHELL_SUBCMD_ADD((node), missed, NULL, "Send a lost uplink again: FRAME_COUNT", resend, 2, 0);
SHELL_CMD_REGISTER(node, &node_commands, "The sensor node", NULL);
