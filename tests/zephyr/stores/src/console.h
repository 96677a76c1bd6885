/* A shell whose input and output belong to the test. */

#ifndef CONSOLE_H
#define CONSOLE_H

#include <string.h>

#include <zephyr/ztest.h>

/* The start of what the last command printed, without carriage returns. */
extern char output[];

/* If set, gets each line while the command is printing it, and `output` keeps none. */
extern void (*on_line)(const char *line);

int run(const char *command);
/* Sends keys to the shell's own thread and waits for its answer. */
void type_keys(const char *keys);

#define assert_prints(command, expected)                                                           \
	do {                                                                                       \
		zassert_ok(run(command), "%s", output);                                            \
		zassert_str_equal(output, expected, "%s", output);                                 \
	} while (false)

#define assert_mentions(command, result, expected)                                                 \
	do {                                                                                       \
		zassert_equal(run(command), result, "%s", output);                                 \
		zassert_not_null(strstr(output, expected), "%s", output);                          \
	} while (false)

#endif
