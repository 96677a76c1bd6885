#include "shell/command.h"

BUILD_ASSERT(IS_ENABLED(CONFIG_CBPRINTF_FULL_INTEGRAL),
	     "The fk shell prints 64-bit numbers: set CONFIG_CBPRINTF_FULL_INTEGRAL");

void fk_shell_put(struct fk_command *cmd, const char *format, ...)
{
	va_list values;

	if (cmd->result == 0) {
		va_start(values, format);
		shell_vfprintf(cmd->sh, SHELL_NORMAL, format, values);
		va_end(values);
	}
}

void fk_shell_fail(struct fk_command *cmd, int result, const char *format, ...)
{
	va_list values;

	if (cmd->result == 0) {
		va_start(values, format);
		shell_vfprintf(cmd->sh, SHELL_ERROR, format, values);
		va_end(values);
		cmd->result = result;
		cmd->explained = true;
	}
}

bool fk_shell_forgive(struct fk_command *cmd, int result)
{
	return cmd->result == result && fk_shell_note(cmd, 0);
}

char *fk_shell_take(struct fk_command *cmd)
{
	if (cmd->argc == 0) {
		return "";
	}
	cmd->argc--;
	return *cmd->argv++;
}

char *fk_shell_take_value(struct fk_command *cmd, const char *option)
{
	if (cmd->argc == 0 && option[0] == '-') {
		FK_REFUSE(cmd, "%s needs a value", option);
	}
	return fk_shell_take(cmd);
}

bool fk_shell_take_word(struct fk_command *cmd, const char *word)
{
	return cmd->argc > 0 && strcmp(cmd->argv[0], word) == 0 && fk_shell_take(cmd) != NULL;
}

void fk_shell_confirm(struct fk_command *cmd, const char *loss)
{
	if (cmd->argc > 0 && strcmp(cmd->argv[cmd->argc - 1], "confirm") == 0) {
		cmd->argc--;
	} else {
		FK_REFUSE(cmd, "this deletes %s; end the command with `confirm`", loss);
	}
}

void fk_shell_expect(struct fk_command *cmd, bool fit, const char *usage)
{
	if (!fit) {
		FK_REFUSE(cmd, "expected %s", usage);
	}
}

static const struct device *nth_store(enum fk_store_kind kind, size_t index)
{
	for (const struct device *const *store = fk_stores; *store != NULL; store++) {
		if (fk_store_is(*store, kind) && index-- == 0) {
			return *store;
		}
	}
	return NULL;
}

/* SHELL_DYNAMIC_CMD_CREATE() would hide the set from other files. */
#define STORE_NAMES(set, kind)                                                                     \
	static void set##_get(size_t index, struct shell_static_entry *entry)                      \
	{                                                                                          \
		const struct device *store = nth_store(kind, index);                               \
                                                                                                   \
		*entry = (struct shell_static_entry){.syntax = store ? store->name : NULL};        \
	}                                                                                          \
	const TYPE_SECTION_ITERABLE(union shell_cmd_entry, set, shell_dynamic_subcmds,             \
				    set) = {.dynamic_get = set##_get}

STORE_NAMES(fk_shell_logs, FK_STORE_LOG);
STORE_NAMES(fk_shell_record_stores, FK_STORE_RECORDS);
STORE_NAMES(fk_shell_stores, FK_STORE_ANY);

static const struct device *take_named_store(struct fk_command *cmd)
{
	const struct device *const *store = fk_stores;

	while (*store != NULL && !fk_shell_take_word(cmd, (*store)->name)) {
		store++;
	}
	return *store;
}

bool fk_shell_take_store(struct fk_command *cmd, enum fk_store_kind kind)
{
	cmd->store = take_named_store(cmd);
	if (cmd->store == NULL && nth_store(kind, 1) == NULL) {
		cmd->store = nth_store(kind, 0);
	}
	if (!fk_store_is(cmd->store, kind)) {
		FK_REFUSE(cmd, "name a %s; `fk` lists them",
			  kind == FK_STORE_LOG       ? "log"
			  : kind == FK_STORE_RECORDS ? "record store"
						     : "store");
	}
	return cmd->result == 0;
}

static int finish(struct fk_command *cmd, void (*handler)(struct fk_command *cmd))
{
	if (cmd->result == 0) {
		handler(cmd);
	}
	if (cmd->result <= FK_ERR_IO) {
		shell_error(cmd->sh, "error: %s", fk_strerror(cmd->result));
	} else if (cmd->result != 0 && !cmd->explained) {
		shell_error(cmd->sh, "error: errno %d", -cmd->result);
	}
	return fk_store_errno(cmd->result);
}

int fk_shell_run(const struct shell *sh, size_t argc, char **argv, int target,
		 void (*handler)(struct fk_command *cmd))
{
	struct fk_command cmd = {.sh = sh, .argc = argc - 1, .argv = &argv[1]};
	int first_error = 0;

	if (target == FK_EACH_STORE && cmd.argc == 0) {
		for (const struct device *const *store = fk_stores; *store != NULL; store++) {
			cmd = (struct fk_command){.sh = sh, .store = *store};

			int result = finish(&cmd, handler);

			first_error = first_error != 0 ? first_error : result;
		}
		return first_error;
	}
	if (target == FK_EACH_STORE) {
		cmd.store = take_named_store(&cmd);
		if (cmd.argc > 0) {
			FK_REFUSE(&cmd, "no store is called %s", argv[argc - 1]);
		}
	} else if (target != 0 && fk_shell_take_store(&cmd, target & FK_STORE_ANY) &&
		   target == FK_LOGGER && !fk_has_logger(cmd.store)) {
		FK_REFUSE(&cmd, "%s needs `store-and-forward` in devicetree", cmd.store->name);
	}
	return finish(&cmd, handler);
}
