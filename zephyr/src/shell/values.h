/* Arguments read as values, and values as text. An argument that is refused gives 0. */

#ifndef FLASHKEEP_SHELL_VALUES_H
#define FLASHKEEP_SHELL_VALUES_H

#include "shell/command.h"

/* Room for one of the texts below, until the end of the block. */
#define FK_TEXT ((char[FK_TEXT_SIZE]){0})

uint64_t fk_shell_number(struct fk_command *cmd, const char *text, uint64_t most);
/* Which of three names `text` is. */
int fk_shell_choice(struct fk_command *cmd, const char *text, const char *const names[3]);
int64_t fk_shell_time(struct fk_command *cmd, const char *text);
/* A name from devicetree, or d<device>c<index>. */
uint8_t fk_shell_channel(struct fk_command *cmd, const char *text);
bool fk_shell_find_channel(const struct device *log, const char *text, uint8_t *channel);
/* Puts the bytes in the place of their digits. Returns how many, or -1 for other text. */
int fk_shell_hex(char *text);
/* Takes --from, --to, --seq or --channel, and says whether it was one. */
bool fk_shell_selection_option(struct fk_command *cmd, fk_selection_t *selection,
			       const char *option, const char *value);

/* The date style of the log's identity; ISO if there is none. */
uint8_t fk_shell_date_style(const struct fk_command *cmd);
/* These return `text`. FK_NO_TIME is "none". */
const char *fk_shell_time_text(int64_t time_ms, uint8_t date_style, char text[FK_TEXT_SIZE]);
const char *fk_shell_date_text(int32_t day, uint8_t date_style, char text[FK_TEXT_SIZE]);
const char *fk_shell_value_text(float value, char text[FK_TEXT_SIZE]);

/* Prints stored bytes with all but printable ASCII escaped, so no terminal can act on them. */
void fk_shell_print_text(struct fk_command *cmd, const void *text, size_t length);
void fk_shell_print_hex(struct fk_command *cmd, const void *data, size_t length);

#endif /* FLASHKEEP_SHELL_VALUES_H */
