#include "shell/listing.h"

#define SEQ_WIDTH   8
#define TIME_WIDTH  24
#define VALUE_WIDTH 12

#define PUT(...)  fk_shell_put(listing->cmd, __VA_ARGS__)
#define IS(shape) (listing->format == FK_LISTING_##shape)

static K_MUTEX_DEFINE(lock);

struct fk_listing *fk_listing_borrow(struct fk_command *cmd, const struct fk_listing_source *source)
{
	static struct fk_listing listing;

	k_mutex_lock(&lock, K_FOREVER);
	memset(&listing, 0, sizeof(listing));
	listing.cmd = cmd;
	listing.source = source;
	listing.limit = UINT64_MAX;
	return &listing;
}

void fk_listing_return(void)
{
	k_mutex_unlock(&lock);
}

bool fk_listing_option(struct fk_listing *listing, const char *option, const char *value)
{
	static const char *const formats[] = {"table", "csv", "jsonl"};
	static const char *const times[] = {"iso", "unix", "unix-ms"};

	if (strcmp(option, "--format") == 0) {
		listing->format = fk_shell_choice(listing->cmd, value, formats);
	} else if (strcmp(option, "--time") == 0) {
		listing->time = fk_shell_choice(listing->cmd, value, times);
	} else {
		return false;
	}
	return true;
}

struct heading {
	const char *name;
	const char *unit;
	char address[FK_TEXT_SIZE];
	/* In characters, with the unit in brackets. */
	int length;
};

static int count_characters(const char *utf8)
{
	int count = 0;

	for (; *utf8 != '\0'; utf8++) {
		count += (*utf8 & 0xC0) != 0x80;
	}
	return count;
}

static void find_heading(const struct fk_listing *listing, uint8_t channel, struct heading *heading)
{
	const struct fk_store_config *config = fk_config(listing->cmd->store);

	*heading = (struct heading){.name = heading->address, .unit = ""};
	fk_format_channel(channel, heading->address, sizeof(heading->address));
	for (size_t index = 0; index < config->name_count; index++) {
		if (config->names[index].channel == channel) {
			heading->name = config->names[index].name;
			heading->unit = config->names[index].unit;
		}
	}
	heading->length = count_characters(heading->name);
	if (heading->unit[0] != '\0') {
		heading->length += count_characters(heading->unit) + strlen(" ()");
	}
}

const char *fk_listing_time_heading(const struct fk_listing *listing)
{
	return listing->time == FK_LISTING_UNIX_MS ? "time_ms" : "time";
}

const char *fk_listing_time(const struct fk_listing *listing, int64_t time_ms,
			    char text[FK_TEXT_SIZE])
{
	if (listing->time == FK_LISTING_ISO) {
		fk_format_time(time_ms, listing->date_style, text, FK_TEXT_SIZE);
	} else if (listing->time == FK_LISTING_UNIX) {
		fk_format_seconds(time_ms, text, FK_TEXT_SIZE);
	} else {
		snprintk(text, FK_TEXT_SIZE, "%" PRId64, time_ms);
	}
	return text;
}

static void print_headings(struct fk_listing *listing)
{
	if (IS(JSONL)) {
		return;
	}
	if (IS(TABLE)) {
		listing->date_style = fk_shell_date_style(listing->cmd);
		PUT("%*s  ", SEQ_WIDTH, "seq");
	}
	PUT("%-*s", IS(TABLE) ? TIME_WIDTH : 0, fk_listing_time_heading(listing));
	for (size_t column = 0; column < listing->column_count; column++) {
		struct heading heading;

		find_heading(listing, listing->columns[column], &heading);
		PUT("%*s%s", IS(TABLE) ? 2 + MAX(VALUE_WIDTH - heading.length, 0) : 1,
		    IS(TABLE) ? "" : ",", heading.name);
		if (heading.unit[0] != '\0') {
			PUT(" (%s)", heading.unit);
		}
	}
	PUT("%s\n", !listing->has_blobs ? "" : IS(TABLE) ? "  tag  blob" : ",tag,blob");
}

static void print_start_of_row(const struct fk_listing *listing, const fk_entry_t *entry)
{
	const char *time = fk_listing_time(listing, entry->time_ms, FK_TEXT);
	const char *quote = listing->time == FK_LISTING_ISO ? "\"" : "";

	if (IS(TABLE)) {
		PUT("%*" PRIu64 " %c%-*s", SEQ_WIDTH, entry->seq, entry->flagged ? '?' : ' ',
		    TIME_WIDTH, time);
	} else if (IS(CSV)) {
		PUT("%s", time);
	} else {
		PUT("{\"seq\":%" PRIu64 ",\"%s\":%s%s%s%s", entry->seq,
		    fk_listing_time_heading(listing), quote, time, quote,
		    entry->flagged ? ",\"flagged\":true" : "");
	}
}

/* `sample` is NULL for an empty cell. */
static void print_cell(const struct fk_listing *listing, uint8_t channel, const fk_sample_t *sample)
{
	const char *value = sample != NULL ? fk_shell_value_text(sample->value, FK_TEXT) : "";
	/* JSON has no numbers for infinity and NaN. */
	const char *quote = strspn(value, "0123456789.-e") == strlen(value) ? "" : "\"";
	struct heading heading;

	find_heading(listing, channel, &heading);
	if (IS(TABLE)) {
		PUT("  %*s", MAX(VALUE_WIDTH, heading.length), value);
	} else if (IS(CSV)) {
		PUT(",%s", value);
	} else {
		PUT(",\"%s\":%s%s%s", heading.name, quote, value, quote);
	}
}

static void print_cells(const struct fk_listing *listing, size_t count)
{
	for (size_t cell = 0; cell < (IS(JSONL) ? count : listing->column_count); cell++) {
		uint8_t channel =
			IS(JSONL) ? listing->samples[cell].channel : listing->columns[cell];
		size_t index = 0;

		while (index < count && listing->samples[index].channel != channel) {
			index++;
		}
		print_cell(listing, channel, index < count ? &listing->samples[index] : NULL);
	}
}

enum blob_pass {
	FIND_NON_ASCII,
	PRINT_TEXT,
	PRINT_HEX,
};

/* Returns 0, an error, or 1 for having found what is not ASCII. */
static int pass_blob(struct fk_listing *listing, const fk_entry_t *blob, enum blob_pass pass)
{
	uint8_t part[64];

	for (uint32_t offset = 0; offset < blob->length; offset++) {
		int result =
			offset % sizeof(part) != 0
				? 0
				: listing->source->read_blob(listing, offset, part, sizeof(part));

		if (result != 0) {
			return result;
		}

		uint8_t byte = part[offset % sizeof(part)];

		if (pass == FIND_NON_ASCII) {
			if (byte > 0x7F) {
				return 1;
			}
		} else if (pass == PRINT_HEX) {
			fk_shell_print_hex(listing->cmd, &byte, 1);
		} else if (byte == '"' && !IS(TABLE)) {
			PUT(IS(CSV) ? "\"\"" : "\\\"");
		} else if (IS(JSONL) && !IN_RANGE(byte, ' ', '~')) {
			PUT("\\u%04x", byte);
		} else {
			fk_shell_print_text(listing->cmd, &byte, 1);
		}
	}
	return 0;
}

static int print_blob(struct fk_listing *listing, const fk_entry_t *blob)
{
	bool text = blob->tag == FK_TAG_JSON || blob->tag == FK_TAG_TEXT;

	if (IS(JSONL)) {
		text = text && pass_blob(listing, blob, FIND_NON_ASCII) == 0;
		PUT(",\"tag\":%u,\"%s\":\"", blob->tag, text ? "text" : "hex");
	} else {
		PUT(IS(TABLE) ? "  %3u  " : ",%u,\"", blob->tag);
	}

	int result = pass_blob(listing, blob, text ? PRINT_TEXT : PRINT_HEX);

	PUT("%s", IS(TABLE) ? "" : "\"");
	return result;
}

void fk_listing_print_gap(const struct fk_listing *listing, const fk_entry_t *gap)
{
	const char *cause = gap->cause == FK_GAP_OVERWRITTEN ? "overwritten"
			    : gap->cause == FK_GAP_DAMAGED   ? "damaged"
							     : "interrupted";

	/* Numbers that were skipped after a power cut stand for no data, so only JSON has them. */
	if (IS(JSONL)) {
		PUT("{\"gap\":\"%s\",\"first_seq\":%" PRIu64 ",\"end_seq\":%" PRIu64 "}\n", cause,
		    gap->seq, gap->end_seq);
	} else if (gap->cause != FK_GAP_INTERRUPTED) {
		PUT("# gap, seq %" PRIu64 " to %" PRIu64 ": %s\n", gap->seq, gap->end_seq - 1,
		    cause);
	}
}

static void find_columns(struct fk_listing *listing, const fk_entry_t *entry)
{
	listing->has_blobs |= entry->kind == FK_ENTRY_BLOB;
	for (size_t index = 0; entry->kind == FK_ENTRY_GROUP && index < entry->length; index++) {
		uint8_t channel = listing->samples[index].channel;

		if (memchr(listing->columns, channel, listing->column_count) == NULL) {
			listing->columns[listing->column_count++] = channel;
		}
	}
}

static void print_row(struct fk_listing *listing, const fk_entry_t *entry)
{
	uint16_t columns = listing->column_count;
	int result = 0;

	if (entry->kind == FK_ENTRY_GAP) {
		fk_listing_print_gap(listing, entry);
		return;
	}
	/* A writer may overtake the listing, which then shows entries it has not seen before. */
	find_columns(listing, entry);
	if (listing->column_count != columns) {
		print_headings(listing);
	}
	print_start_of_row(listing, entry);
	print_cells(listing, entry->kind == FK_ENTRY_GROUP ? entry->length : 0);
	if (entry->kind == FK_ENTRY_BLOB) {
		result = print_blob(listing, entry);
	} else if (listing->has_blobs && IS(CSV)) {
		PUT(",,");
	}
	PUT(IS(JSONL) ? "}\n" : "\n");
	FK_TRY(listing->cmd, result);
}

void fk_listing_find_end(struct fk_listing *listing)
{
	fk_log_status_t status;

	if (FK_TRY_LOG(listing->cmd, fk_log_status, &status)) {
		listing->end_seq = status.next_seq;
	}
}

void fk_listing_walk(struct fk_listing *listing,
		     void (*visit)(struct fk_listing *listing, const fk_entry_t *entry))
{
	fk_entry_t entry;

	listing->left = listing->limit;
	FK_TRY(listing->cmd, listing->source->start(listing));
	while (listing->left > 0 && FK_TRY(listing->cmd, listing->source->next(listing, &entry))) {
		listing->left -= listing->left > 0 && entry.kind != FK_ENTRY_GAP;
		visit(listing, &entry);
	}
	fk_shell_forgive(listing->cmd, FK_ERR_END);
}

void fk_listing_print(struct fk_listing *listing)
{
	if (!IS(JSONL)) {
		fk_listing_walk(listing, find_columns);
	}
	print_headings(listing);
	fk_listing_walk(listing, print_row);
}
