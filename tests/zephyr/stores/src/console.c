#include <zephyr/shell/shell.h>

#include "console.h"

char output[640];
void (*on_line)(const char *line);

static size_t output_length;
static const char *pending_keys = "";
static shell_transport_handler_t notify;
static void *notify_context;

static int init(const struct shell_transport *transport, const void *config,
		shell_transport_handler_t handler, void *context)
{
	notify = handler;
	notify_context = context;
	return 0;
}

static int enable(const struct shell_transport *transport, bool blocking)
{
	return 0;
}

static void clear_output(void)
{
	output_length = 0;
	output[0] = '\0';
}

static int take_output(const struct shell_transport *transport, const void *data, size_t length,
		       size_t *taken)
{
	for (const char *byte = data; byte < (const char *)data + length; byte++) {
		/* The shell starts a new line before it runs a command. */
		if (*byte == '\n' && output_length == 0) {
			continue;
		}
		if (*byte != '\r' && output_length < sizeof(output) - 1) {
			output[output_length++] = *byte;
			output[output_length] = '\0';
		}
		if (*byte == '\n' && on_line != NULL) {
			on_line(output);
			clear_output();
		}
	}
	*taken = length;
	return 0;
}

static int give_key(const struct shell_transport *transport, void *data, size_t length,
		    size_t *given)
{
	*given = *pending_keys != '\0';
	memcpy(data, pending_keys, *given);
	pending_keys += *given;
	return 0;
}

static const struct shell_transport_api api = {
	.init = init,
	.enable = enable,
	.write = take_output,
	.read = give_key,
};
static struct shell_transport transport = {.api = &api};

SHELL_DEFINE(test_shell, "$ ", &transport, 0, 0, SHELL_FLAG_OLF_CRLF);

static void start_once(void)
{
	const struct shell_backend_config_flags flags = SHELL_DEFAULT_BACKEND_CONFIG_FLAGS;

	if (notify == NULL) {
		zassert_ok(shell_init(&test_shell, NULL, flags, false, 0));
	}
	while (!shell_ready(&test_shell)) {
		k_msleep(1);
	}
	clear_output();
}

int run(const char *command)
{
	start_once();
	return shell_execute_cmd(&test_shell, command);
}

void type_keys(const char *keys)
{
	start_once();
	pending_keys = keys;
	notify(SHELL_TRANSPORT_EVT_RX_RDY, notify_context);
	/* The shell's thread has answered by the end of a sleep in which it took the last key. */
	do {
		k_msleep(50);
	} while (*pending_keys != '\0');
}
