/* Entries of a log as a table, CSV or JSON Lines. */

#ifndef FLASHKEEP_SHELL_LISTING_H
#define FLASHKEEP_SHELL_LISTING_H

#include "shell/shell.h"

enum fk_listing_format {
	FK_LISTING_TABLE,
	FK_LISTING_CSV,
	FK_LISTING_JSONL,
};

enum fk_listing_time {
	FK_LISTING_ISO,
	FK_LISTING_UNIX,
	FK_LISTING_UNIX_MS,
};

/* Start from {.sh, .log, .read_blob, .source}. */
struct fk_listing {
	const struct shell *sh;
	const struct device *log;
	/* Copies from the blob last found by `source`, and takes the log's lock for that itself. */
	int (*read_blob)(void *source, uint32_t offset, void *data, size_t length);
	void *source;

	enum fk_listing_format format;
	enum fk_listing_time time;
	uint8_t date_style;

	bool has_blobs;
	uint16_t column_count;
	uint8_t columns[UINT8_MAX + 1];
};

/* Takes --format or --time. Returns -ENOENT, and prints nothing, for any other option. */
int fk_listing_option(struct fk_listing *listing, const char *option, const char *value);

/* A table or CSV needs to see every entry here before it starts. */
void fk_listing_survey(struct fk_listing *listing, const fk_entry_t *entry,
		       const fk_sample_t *samples);

void fk_listing_start(struct fk_listing *listing);
int fk_listing_print(const struct fk_listing *listing, const fk_entry_t *entry,
		     const fk_sample_t *samples);

/* Prints a line about missing entries. */
void fk_listing_print_gap(const struct shell *sh, enum fk_listing_format format,
			  const fk_entry_t *gap);

#endif /* FLASHKEEP_SHELL_LISTING_H */
