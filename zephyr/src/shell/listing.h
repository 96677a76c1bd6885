/* Entries of a log as a table, CSV or JSON Lines. */

#ifndef FLASHKEEP_SHELL_LISTING_H
#define FLASHKEEP_SHELL_LISTING_H

#include "shell/values.h"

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

struct fk_listing;

/* Where entries come from. Each function takes the log's lock itself. */
struct fk_listing_source {
	int (*start)(struct fk_listing *listing);
	int (*next)(struct fk_listing *listing, fk_entry_t *entry);
	int (*read_blob)(struct fk_listing *listing, uint32_t offset, void *data, size_t length);
};

struct fk_listing {
	struct fk_command *cmd;
	const struct fk_listing_source *source;
	/* Where the log ended at the start, so that a fast writer cannot keep the listing going. */
	uint64_t end_seq;
	/* The most entries to list, and how many of them are left. */
	uint64_t limit, left;

	enum fk_listing_format format;
	enum fk_listing_time time;
	uint8_t date_style;
	bool has_blobs;
	uint16_t column_count;
	uint8_t columns[UINT8_MAX + 1];

	fk_sample_t samples[CONFIG_FLASHKEEP_MAX_CHANNELS];
	union {
		struct fk_store_reader reader;
		IF_ENABLED(CONFIG_FLASHKEEP_SHELL_QUERY, (struct fk_store_search search;))
	};
};

/* A listing is too large for the shell's stack. Shells that run at once take turns with one. */
struct fk_listing *fk_listing_borrow(struct fk_command *cmd,
				     const struct fk_listing_source *source);
void fk_listing_return(void);

/* Takes --format or --time, and says whether it was one. */
bool fk_listing_option(struct fk_listing *listing, const char *option, const char *value);

void fk_listing_find_end(struct fk_listing *listing);
void fk_listing_walk(struct fk_listing *listing,
		     void (*visit)(struct fk_listing *listing, const fk_entry_t *entry));
void fk_listing_print(struct fk_listing *listing);

void fk_listing_print_gap(const struct fk_listing *listing, const fk_entry_t *gap);
const char *fk_listing_time_heading(const struct fk_listing *listing);
const char *fk_listing_time(const struct fk_listing *listing, int64_t time_ms,
			    char text[FK_TEXT_SIZE]);

#endif /* FLASHKEEP_SHELL_LISTING_H */
