/*
 * What the files of the `fk` command share. A file adds a command with
 *
 *     SHELL_SUBCMD_ADD((fk), name, &fk_shell_logs, "Help", handler, 1, most_arguments);
 *
 * Helpers that take the shell print their own error, and return what the handler should return.
 * No handler prints while it holds a store's lock.
 */

#ifndef FLASHKEEP_SHELL_H
#define FLASHKEEP_SHELL_H

#include <inttypes.h>
#include <string.h>

#include <zephyr/shell/shell.h>

#include "store.h"

/* Subcommand sets that complete the names of stores. */
extern const union shell_cmd_entry fk_shell_logs;
extern const union shell_cmd_entry fk_shell_record_stores;
extern const union shell_cmd_entry fk_shell_stores;

/* Prints "error: " and the message, and is -EINVAL. */
#define FK_SHELL_REFUSE(sh, format, ...) (shell_error(sh, "error: " format, ##__VA_ARGS__), -EINVAL)

/* Prints without ending the line. */
#define FK_SHELL_PUT(sh, ...) shell_fprintf(sh, SHELL_NORMAL, __VA_ARGS__)

/* Prints the cause of a result other than 0, and returns its errno. */
int fk_shell_fail(const struct shell *sh, int result);

/*
 * Takes the command's name and the store's off the arguments. Without a store's name it finds the
 * only store of the kind. Returns NULL after printing an error.
 */
const struct device *fk_shell_store(const struct shell *sh, enum fk_store_kind kind, size_t *argc,
				    char ***argv);

/* Runs `visit` on the store that argv[1] names, or else on all. Returns the first error. */
int fk_shell_each_store(const struct shell *sh, size_t argc, char **argv,
			int (*visit)(const struct shell *sh, const struct device *store));

/* Takes a last argument "confirm" off the arguments, or says what would be lost. */
bool fk_shell_confirmed(const struct shell *sh, size_t *argc, char **argv, const char *loss);

/* Refuses any other number of arguments. `usage` names them. */
int fk_shell_expect(const struct shell *sh, size_t argc, size_t expected, const char *usage);

/* Decimal, or hexadecimal after 0x. */
int fk_shell_parse_u64(const struct shell *sh, const char *text, uint64_t most, uint64_t *number);
int fk_shell_parse_time(const struct shell *sh, const struct device *log, const char *text,
			int64_t *time_ms);
/* A name from devicetree, or d<device>c<index>. */
int fk_shell_parse_channel(const struct shell *sh, const struct device *log, const char *text,
			   uint8_t *channel);
/* The same without an error. */
bool fk_shell_find_channel(const struct device *log, const char *text, uint8_t *channel);

/* Takes --from, --to, --seq or --channel. Returns -ENOENT, and prints nothing, for any other. */
int fk_shell_selection_option(const struct shell *sh, const struct device *log,
			      fk_selection_t *selection, const char *option, const char *value);

/* The date style of the log's identity; ISO if it has none. */
uint8_t fk_shell_date_style(const struct device *log);

/* Prints stored bytes with all but printable ASCII escaped, so no terminal can act on them. */
void fk_shell_print_text(const struct shell *sh, const void *text, size_t length);
void fk_shell_print_hex(const struct shell *sh, const void *data, size_t length);

#define FK_SHELL_PLAIN_NAME_SIZE sizeof("d31c7")

/* NULL if devicetree does not name the channel. */
const struct fk_channel_name *fk_shell_channel_name(const struct device *log, uint8_t channel);
/* Writes d<device>c<index> to `text` and returns that. */
const char *fk_shell_plain_name(uint8_t channel, char text[FK_SHELL_PLAIN_NAME_SIZE]);

/* A reader is too large for the shell's stack. Shells that run at once take turns with this one. */
struct fk_store_reader *fk_shell_borrow_reader(void);
void fk_shell_return_reader(void);

#endif /* FLASHKEEP_SHELL_H */
