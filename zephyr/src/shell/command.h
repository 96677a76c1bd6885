/*
 * One run of an `fk` command. Its first error sticks: later calls on the store are not made and
 * nothing more is printed, so a handler needs no checks. The error is printed when it returns.
 * No handler prints while it holds a store's lock.
 */

#ifndef FLASHKEEP_SHELL_COMMAND_H
#define FLASHKEEP_SHELL_COMMAND_H

#include <inttypes.h>
#include <string.h>

#include <zephyr/shell/shell.h>

#include "forward/forward.h"

struct fk_command {
	const struct shell *sh;
	const struct device *store;
	/* The arguments that are left. */
	size_t argc;
	char **argv;
	int result;
	/* The cause of `result` has been printed. */
	bool explained;
};

/* What a command works on: a kind of store, or 0 for none, and these. */
#define FK_LOGGER     (FK_STORE_LOG | BIT(2))
#define FK_EACH_STORE (FK_STORE_ANY | BIT(3))

int fk_shell_run(const struct shell *sh, size_t argc, char **argv, int target,
		 void (*handler)(struct fk_command *cmd));

/* Subcommand sets that complete the names of stores. */
extern const union shell_cmd_entry fk_shell_logs, fk_shell_record_stores, fk_shell_stores;

/* Defines `handler`_entry for Zephyr's shell. */
#define FK_ENTRY_POINT(handler, target)                                                            \
	static int handler##_entry(const struct shell *sh, size_t argc, char **argv)               \
	{                                                                                          \
		return fk_shell_run(sh, argc, argv, target, handler);                              \
	}

/* Adds `fk name`, which takes up to `most` arguments. */
#define FK_COMMAND(name, handler, target, most, help)                                              \
	FK_ENTRY_POINT(handler, target)                                                            \
	SHELL_SUBCMD_ADD((fk), name,                                                               \
			 ((target)&FK_STORE_ANY) == FK_STORE_LOG ? &fk_shell_logs                  \
								 : &fk_shell_stores,               \
			 help, handler##_entry, 1, most)

static inline bool fk_shell_note(struct fk_command *cmd, int result)
{
	cmd->result = result;
	return result == 0;
}

/* Makes the call unless the command has failed. Says whether all is still well. */
#define FK_TRY(cmd, call) fk_shell_note(cmd, (cmd)->result == 0 ? (call) : (cmd)->result)

#define FK_TRY_LOG(cmd, ...)     FK_TRY(cmd, FK_CALL_LOG((cmd)->store, __VA_ARGS__))
#define FK_TRY_RECORDS(cmd, ...) FK_TRY(cmd, FK_CALL_RECORDS((cmd)->store, __VA_ARGS__))
#define FK_TRY_LOGGER(cmd, ...)  FK_TRY(cmd, FK_CALL_LOGGER((cmd)->store, __VA_ARGS__))

/* Whether a call failed with `result`, which then no longer counts. */
bool fk_shell_forgive(struct fk_command *cmd, int result);

__printf_like(2, 3) void fk_shell_put(struct fk_command *cmd, const char *format, ...);
__printf_like(3, 4) void fk_shell_fail(struct fk_command *cmd, int result, const char *format, ...);

#define FK_PRINT(cmd, format, ...) fk_shell_put(cmd, format "\n", ##__VA_ARGS__)
#define FK_REFUSE(cmd, format, ...)                                                                \
	fk_shell_fail(cmd, -EINVAL, "error: " format "\n", ##__VA_ARGS__)

/* Takes the next argument, or "" if there is none. */
char *fk_shell_take(struct fk_command *cmd);
/* Takes the value of an option. */
char *fk_shell_take_value(struct fk_command *cmd, const char *option);
/* Takes the next argument if it is `word`. */
bool fk_shell_take_word(struct fk_command *cmd, const char *word);
/* Takes the name of a store, or finds the only one of the kind. Says whether there is one. */
bool fk_shell_take_store(struct fk_command *cmd, enum fk_store_kind kind);
/* Takes a last argument "confirm", or says what would be lost. */
void fk_shell_confirm(struct fk_command *cmd, const char *loss);
/* Refuses the arguments that are left unless they `fit`. `usage` names them. */
void fk_shell_expect(struct fk_command *cmd, bool fit, const char *usage);

#endif /* FLASHKEEP_SHELL_COMMAND_H */
