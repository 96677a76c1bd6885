/* A transport that prints each uplink in hex, for `flashkeep unpack`. */

#include <zephyr/settings/settings.h>
#include <zephyr/shell/shell.h>
#include <zephyr/shell/shell_uart.h>

#include "transport.h"

#define SETTING "radio/frames"

static bool link_is_up = true;

int transport_send(const uint8_t *payload, size_t length, uint32_t *frame_count)
{
	char hex[2 * TRANSPORT_PAYLOAD_SIZE + 1];
	uint32_t sent = 0;

	if (!link_is_up) {
		return -ENETDOWN;
	}

	int result = settings_load_one(SETTING, &sent, sizeof(sent));

	if (result < 0) {
		return result;
	}
	*frame_count = ++sent;
	result = settings_save_one(SETTING, &sent, sizeof(sent));
	if (result == 0) {
		bin2hex(payload, length, hex, sizeof(hex));
		shell_print(shell_backend_uart_get_ptr(), "uplink %u: %s", sent, hex);
	}
	return result;
}

static int set_link(const struct shell *sh, size_t argc, char **argv)
{
	int error = 0;
	bool up = shell_strtobool(argv[1], 10, &error);

	if (error != 0) {
		shell_error(sh, "error: %s is neither on nor off", argv[1]);
		return error;
	}
	link_is_up = up;
	return 0;
}

SHELL_SUBCMD_ADD((node), link, NULL, "Be in or out of a gateway's reach: on|off", set_link, 2, 0);
