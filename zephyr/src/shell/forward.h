/* What the store-and-forward commands share. The conventions are those of shell.h. */

#ifndef FLASHKEEP_SHELL_FORWARD_H
#define FLASHKEEP_SHELL_FORWARD_H

#include "forward/forward.h"
#include "shell/shell.h"

/* As fk_shell_store(), for a log that has a logger. */
const struct device *fk_shell_logger(const struct shell *sh, size_t *argc, char ***argv);

/* The UTC day of a date or of any other TIME. */
int fk_shell_parse_day(const struct shell *sh, const struct device *log, const char *text,
		       int32_t *day);

/* Writes the date in `date_style` to `text` and returns that. */
const char *fk_shell_date(int32_t day, uint8_t date_style, char text[FK_TEXT_SIZE]);

/* A query with the room that it points to. */
struct fk_shell_query {
	const struct shell *sh;
	const struct device *log;
	fk_query_t query;
	fk_condition_t conditions[FK_MAX_CONDITIONS];
};

/* A channel if `text` names one, and otherwise a JSON field. `text` is kept by pointer. */
int fk_shell_parse_subject(const struct shell *sh, const struct device *log, const char *text,
			   fk_subject_t *subject);

/* Takes an option that narrows a query. Returns -ENOENT, and prints nothing, for any other. */
int fk_shell_query_option(struct fk_shell_query *request, const char *option, char *value);

#endif /* FLASHKEEP_SHELL_FORWARD_H */
