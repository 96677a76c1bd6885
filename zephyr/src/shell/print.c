/* Printing errors, stored bytes and the names of channels. */

#include "shell/shell.h"

BUILD_ASSERT(IS_ENABLED(CONFIG_CBPRINTF_FULL_INTEGRAL),
	     "The fk shell prints 64-bit numbers: set CONFIG_CBPRINTF_FULL_INTEGRAL");

int fk_shell_fail(const struct shell *sh, int result)
{
	if (result <= FK_ERR_IO) {
		shell_error(sh, "error: %s", fk_strerror(result));
	} else if (result != 0) {
		shell_error(sh, "error: errno %d", -result);
	}
	return fk_store_errno(result);
}

void fk_shell_print_text(const struct shell *sh, const void *text, size_t length)
{
	for (const uint8_t *byte = text; length > 0; byte++, length--) {
		if (*byte == '\\') {
			FK_SHELL_PUT(sh, "\\\\");
		} else {
			FK_SHELL_PUT(sh, IN_RANGE(*byte, ' ', '~') ? "%c" : "\\x%02x", *byte);
		}
	}
}

void fk_shell_print_hex(const struct shell *sh, const void *data, size_t length)
{
	for (const uint8_t *byte = data; length > 0; byte++, length--) {
		FK_SHELL_PUT(sh, "%02x", *byte);
	}
}

const struct fk_channel_name *fk_shell_channel_name(const struct device *log, uint8_t channel)
{
	const struct fk_store_config *config = fk_config(log);

	for (size_t index = 0; index < config->name_count; index++) {
		if (config->names[index].channel == channel) {
			return &config->names[index];
		}
	}
	return NULL;
}

const char *fk_shell_plain_name(uint8_t channel, char text[FK_SHELL_PLAIN_NAME_SIZE])
{
	snprintk(text, FK_SHELL_PLAIN_NAME_SIZE, "d%uc%u", FK_CHANNEL_DEVICE(channel),
		 FK_CHANNEL_INDEX(channel));
	return text;
}
