/* What the files of `fk archive` share. Each command's first arguments are DIR and DEVICE/TABLE. */

#ifndef FLASHKEEP_SHELL_ARCHIVE_H
#define FLASHKEEP_SHELL_ARCHIVE_H

#include "archive/archive.h"
#include "shell/shell.h"

/* The result of `call`, made under the lock, as a handler returns it. */
#define FK_SHELL_ARCHIVE_CALL(sh, call) fk_shell_fail(sh, FK_WITH_ARCHIVES(call))

/* Adds a command that takes `required` arguments after the table, and up to `optional` more. */
#define FK_SHELL_ARCHIVE_COMMAND(name, handler, required, optional, help)                          \
	SHELL_SUBCMD_ADD((fk, archive), name, NULL, help, handler, 3 + (required), optional)

/* Splits argv[2] in place. */
int fk_shell_archive_path(const struct shell *sh, char **argv, fk_archive_path_t *path);
int fk_shell_archive_open(const struct shell *sh, char **argv, fk_archive_t *archive);

/* A table has no date style, unlike a log. */
int fk_shell_archive_parse_time(const struct shell *sh, const char *text, int64_t *time_ms);
/* Writes ISO 8601 to `text` and returns that. */
const char *fk_shell_archive_time(int64_t time_ms, char text[FK_TEXT_SIZE]);

#endif /* FLASHKEEP_SHELL_ARCHIVE_H */
