#include "shell/listing.h"

#define TAG_JSON 1
#define TAG_TEXT 4

#define SEQ_WIDTH   8
#define TIME_WIDTH  24
#define VALUE_WIDTH 12

#define PUT(...) FK_SHELL_PUT(listing->sh, __VA_ARGS__)

static int choose(const struct shell *sh, const char *value, const char *const names[3])
{
	for (int index = 0; index < 3; index++) {
		if (strcmp(value, names[index]) == 0) {
			return index;
		}
	}
	return FK_SHELL_REFUSE(sh, "%s is not %s, %s or %s", value, names[0], names[1], names[2]);
}

int fk_listing_option(struct fk_listing *listing, const char *option, const char *value)
{
	static const char *const formats[] = {"table", "csv", "jsonl"};
	static const char *const times[] = {"iso", "unix", "unix-ms"};
	int choice = -ENOENT;

	if (strcmp(option, "--format") == 0) {
		choice = choose(listing->sh, value, formats);
		listing->format = MAX(choice, 0);
	} else if (strcmp(option, "--time") == 0) {
		choice = choose(listing->sh, value, times);
		listing->time = MAX(choice, 0);
	}
	return MIN(choice, 0);
}

void fk_listing_survey(struct fk_listing *listing, const fk_entry_t *entry,
		       const fk_sample_t *samples)
{
	listing->has_blobs |= entry->kind == FK_ENTRY_BLOB;
	for (size_t index = 0; entry->kind == FK_ENTRY_GROUP && index < entry->length; index++) {
		uint8_t channel = samples[index].channel;

		if (memchr(listing->columns, channel, listing->column_count) == NULL) {
			listing->columns[listing->column_count++] = channel;
		}
	}
}

struct heading {
	const char *name;
	const char *unit;
	char plain[FK_SHELL_PLAIN_NAME_SIZE];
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

static void find_heading(const struct device *log, uint8_t channel, struct heading *heading)
{
	const struct fk_channel_name *named = fk_shell_channel_name(log, channel);

	heading->name = named != NULL ? named->name : fk_shell_plain_name(channel, heading->plain);
	heading->unit = named != NULL ? named->unit : "";
	heading->length = count_characters(heading->name);
	if (heading->unit[0] != '\0') {
		heading->length += count_characters(heading->unit) + strlen(" ()");
	}
}

static const char *time_heading(const struct fk_listing *listing)
{
	return listing->time == FK_LISTING_UNIX_MS ? "time_ms" : "time";
}

void fk_listing_start(struct fk_listing *listing)
{
	bool table = listing->format == FK_LISTING_TABLE;

	if (listing->format == FK_LISTING_JSONL) {
		return;
	}
	if (table) {
		listing->date_style = fk_shell_date_style(listing->log);
		PUT("%*s  %-*s", SEQ_WIDTH, "seq", TIME_WIDTH, time_heading(listing));
	} else {
		PUT("%s", time_heading(listing));
	}
	for (size_t column = 0; column < listing->column_count; column++) {
		struct heading heading;

		find_heading(listing->log, listing->columns[column], &heading);
		PUT("%*s%s", table ? 2 + MAX(VALUE_WIDTH - heading.length, 0) : 1, table ? "" : ",",
		    heading.name);
		if (heading.unit[0] != '\0') {
			PUT(" (%s)", heading.unit);
		}
	}
	PUT("%s\n", !listing->has_blobs ? "" : table ? "  tag  blob" : ",tag,blob");
}

static void print_start_of_row(const struct fk_listing *listing, const fk_entry_t *entry)
{
	const char *quote = listing->time == FK_LISTING_ISO ? "\"" : "";
	char time[FK_TEXT_SIZE];

	if (listing->time == FK_LISTING_ISO) {
		fk_format_time(entry->time_ms, listing->date_style, time, sizeof(time));
	} else if (listing->time == FK_LISTING_UNIX) {
		fk_format_seconds(entry->time_ms, time, sizeof(time));
	} else {
		snprintk(time, sizeof(time), "%" PRId64, entry->time_ms);
	}

	if (listing->format == FK_LISTING_TABLE) {
		PUT("%*" PRIu64 " %c%-*s", SEQ_WIDTH, entry->seq, entry->flagged ? '?' : ' ',
		    TIME_WIDTH, time);
	} else if (listing->format == FK_LISTING_CSV) {
		PUT("%s", time);
	} else {
		PUT("{\"seq\":%" PRIu64 ",\"%s\":%s%s%s%s", entry->seq, time_heading(listing),
		    quote, time, quote, entry->flagged ? ",\"flagged\":true" : "");
	}
}

static void print_cells(const struct fk_listing *listing, const fk_sample_t *samples, size_t count)
{
	for (size_t column = 0; column < listing->column_count; column++) {
		uint8_t channel = listing->columns[column];
		char value[FK_TEXT_SIZE] = "";
		struct heading heading;

		for (size_t index = 0; index < count; index++) {
			if (samples[index].channel == channel) {
				fk_format_value(samples[index].value, value, sizeof(value));
			}
		}
		if (listing->format == FK_LISTING_TABLE) {
			find_heading(listing->log, channel, &heading);
			PUT("  %*s", MAX(VALUE_WIDTH, heading.length), value);
		} else {
			PUT(",%s", value);
		}
	}
}

static void print_members(const struct fk_listing *listing, const fk_sample_t *samples,
			  size_t count)
{
	for (size_t index = 0; index < count; index++) {
		char value[FK_TEXT_SIZE];
		struct heading heading;

		find_heading(listing->log, samples[index].channel, &heading);
		fk_format_value(samples[index].value, value, sizeof(value));

		/* JSON has no numbers for infinity and NaN. */
		const char *quote = strspn(value, "0123456789.-e") == strlen(value) ? "" : "\"";

		PUT(",\"%s\":%s%s%s", heading.name, quote, value, quote);
	}
}

/* Hands each byte of the blob to `take`, which returns other than 0 to stop. */
static int each_byte(const struct fk_listing *listing, const fk_entry_t *blob,
		     int (*take)(const struct fk_listing *listing, uint8_t byte))
{
	uint8_t part[64];
	int result = 0;

	for (uint32_t offset = 0; result == 0 && offset < blob->length; offset++) {
		if (offset % sizeof(part) == 0) {
			result = listing->read_blob(listing->source, offset, part, sizeof(part));
		}
		if (result == 0) {
			result = take(listing, part[offset % sizeof(part)]);
		}
	}
	return result;
}

static int find_non_ascii(const struct fk_listing *listing, uint8_t byte)
{
	return byte > 0x7F;
}

static int print_as_hex(const struct fk_listing *listing, uint8_t byte)
{
	fk_shell_print_hex(listing->sh, &byte, 1);
	return 0;
}

static int print_as_text(const struct fk_listing *listing, uint8_t byte)
{
	if (listing->format == FK_LISTING_JSONL) {
		bool quoted = byte == '"' || byte == '\\';

		PUT(!IN_RANGE(byte, ' ', '~') ? "\\u%04x" : quoted ? "\\%c" : "%c", byte);
	} else if (listing->format == FK_LISTING_CSV && byte == '"') {
		PUT("\"\"");
	} else {
		fk_shell_print_text(listing->sh, &byte, 1);
	}
	return 0;
}

static int print_blob(const struct fk_listing *listing, const fk_entry_t *blob)
{
	bool text = blob->tag == TAG_JSON || blob->tag == TAG_TEXT;

	if (listing->format == FK_LISTING_JSONL) {
		text = text && each_byte(listing, blob, find_non_ascii) == 0;
		PUT(",\"tag\":%u,\"%s\":\"", blob->tag, text ? "text" : "hex");
	} else {
		PUT(listing->format == FK_LISTING_TABLE ? "  %3u  " : ",%u,\"", blob->tag);
	}

	int result = each_byte(listing, blob, text ? print_as_text : print_as_hex);

	if (listing->format != FK_LISTING_TABLE) {
		PUT("\"");
	}
	return result;
}

void fk_listing_print_gap(const struct shell *sh, enum fk_listing_format format,
			  const fk_entry_t *gap)
{
	const char *cause = gap->cause == FK_GAP_OVERWRITTEN ? "overwritten"
			    : gap->cause == FK_GAP_DAMAGED   ? "damaged"
							     : "interrupted";

	if (format == FK_LISTING_JSONL) {
		shell_print(sh,
			    "{\"gap\":\"%s\",\"first_seq\":%" PRIu64 ",\"end_seq\":%" PRIu64 "}",
			    cause, gap->seq, gap->end_seq);
	} else {
		shell_print(sh, "# gap, seq %" PRIu64 " to %" PRIu64 ": %s", gap->seq,
			    gap->end_seq - 1, cause);
	}
}

int fk_listing_print(const struct fk_listing *listing, const fk_entry_t *entry,
		     const fk_sample_t *samples)
{
	bool json = listing->format == FK_LISTING_JSONL;
	size_t count = entry->kind == FK_ENTRY_GROUP ? entry->length : 0;
	int result = 0;

	if (entry->kind == FK_ENTRY_GAP) {
		/* Numbers that were skipped after a power cut stand for no data. */
		if (json || entry->cause != FK_GAP_INTERRUPTED) {
			fk_listing_print_gap(listing->sh, listing->format, entry);
		}
		return 0;
	}

	print_start_of_row(listing, entry);
	(json ? print_members : print_cells)(listing, samples, count);
	if (entry->kind == FK_ENTRY_BLOB) {
		result = print_blob(listing, entry);
	} else if (listing->has_blobs && listing->format == FK_LISTING_CSV) {
		PUT(",,");
	}
	PUT(json ? "}\n" : "\n");
	return result;
}
