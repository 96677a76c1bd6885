/* fk query, fk summary. A search is the deepest of calls, so large frames stay out of its path. */

#include "shell/listing.h"

#define MAX_SELECTED 8
/* Intervals that one pass over the log covers. */
#define CHUNK        8

/* Whoever has borrowed the listing owns this too. */
static struct {
	fk_query_t query;
	fk_condition_t conditions[FK_MAX_CONDITIONS];
	/* With --select: the numbers to print in place of whole entries. */
	fk_subject_t selected[MAX_SELECTED];
	const char *headings[MAX_SELECTED];
	size_t selected_count;
} asked;

static int start(struct fk_listing *listing)
{
	return fk_start_search(listing->cmd->store, &asked.query, &listing->search);
}

static int next(struct fk_listing *listing, fk_entry_t *entry)
{
	int result = fk_search_entry(&listing->search, entry, listing->samples,
				     ARRAY_SIZE(listing->samples));

	/* The query cannot say so: a page token is bound to all of it but its limit. */
	if (result == 0 && !asked.query.selection.newest_first &&
	    entry->end_seq > listing->end_seq) {
		listing->left = 0;
	}
	return result;
}

static int read_blob(struct fk_listing *listing, uint32_t offset, void *data, size_t length)
{
	return FK_CALL_READER(&listing->search, fk_search_blob, offset, data, length, NULL);
}

static struct fk_listing *borrow_listing(struct fk_command *cmd)
{
	static const struct fk_listing_source search = {start, next, read_blob};
	struct fk_listing *listing = fk_listing_borrow(cmd, &search);

	memset(&asked, 0, sizeof(asked));
	fk_query_init(&asked.query);
	asked.query.conditions = asked.conditions;
	return listing;
}

/* A channel if `text` names one, and otherwise a JSON field. `text` is kept by pointer. */
static fk_subject_t parse_subject(struct fk_command *cmd, const char *text)
{
	fk_subject_t subject = {0};

	if (fk_shell_find_channel(cmd->store, text, &subject.channel)) {
		return subject;
	}
	/* A dot reaches a field that is called like a channel. */
	subject.field = text[0] == '.' ? &text[1] : text;
	if (!IN_RANGE(strlen(subject.field), 1, FK_MAX_FIELD_NAME)) {
		FK_REFUSE(cmd, "\"%s\" is neither a channel nor a field of 1 to %d bytes", text,
			  FK_MAX_FIELD_NAME);
	}
	return subject;
}

static void parse_condition(struct fk_command *cmd, char *text)
{
	char *test = &text[strcspn(text, "<>=!")];
	fk_condition_t *condition = &asked.conditions[asked.query.condition_count];

	if (asked.query.condition_count == FK_MAX_CONDITIONS) {
		FK_REFUSE(cmd, "at most %d conditions", FK_MAX_CONDITIONS);
	} else if (fk_parse_comparison(test, &condition->compare, &condition->value) != 0) {
		FK_REFUSE(cmd, "%s is not a condition, such as pm25>=35.5", text);
	} else {
		*test = '\0';
		condition->subject = parse_subject(cmd, text);
		asked.query.condition_count++;
	}
}

/* DATE, or FIRST..LAST with both included. */
static void parse_days(struct fk_command *cmd, char *text)
{
	fk_selection_t *selection = &asked.query.selection;
	char *dots = strstr(text, "..");

	if (dots != NULL) {
		*dots = '\0';
	}
	selection->from_ms = (int64_t)fk_day_of(fk_shell_time(cmd, text)) * FK_DAY_MS;
	selection->to_ms =
		(fk_day_of(fk_shell_time(cmd, dots ? &dots[2] : text)) + 1LL) * FK_DAY_MS;
}

/* Takes an option that both commands have, and says whether it was one. */
static bool narrow(struct fk_command *cmd, const char *option, char *value)
{
	if (strcmp(option, "--where") == 0) {
		parse_condition(cmd, value);
	} else if (strcmp(option, "--day") == 0) {
		parse_days(cmd, value);
	} else {
		return fk_shell_selection_option(cmd, &asked.query.selection, option, value);
	}
	return true;
}

static uint32_t parse_count(struct fk_command *cmd, const char *text)
{
	uint32_t count = fk_shell_number(cmd, text, UINT32_MAX);

	if (count == 0) {
		FK_REFUSE(cmd, "a count is at least 1");
	}
	return count;
}

static void parse_selected(struct fk_command *cmd, char *names)
{
	for (char *rest; names != NULL; names = rest) {
		rest = strchr(names, ',');
		if (rest != NULL) {
			*rest++ = '\0';
		}
		if (asked.selected_count == MAX_SELECTED) {
			FK_REFUSE(cmd, "--select takes at most %d names", MAX_SELECTED);
			return;
		}
		asked.headings[asked.selected_count] = names;
		asked.selected[asked.selected_count++] = parse_subject(cmd, names);
	}
}

static void start_at_cursor(struct fk_command *cmd, const char *text)
{
	uint8_t id = fk_shell_number(cmd, text, FK_MAX_CURSORS - 1);
	fk_cursor_t cursor;

	if (FK_TRY_LOGGER(cmd, fk_logger_find_cursor, id, &cursor)) {
		asked.query.selection.first_seq = cursor.position.seq;
		FK_TRY_LOG(cmd, fk_log_settle);
	} else if (fk_shell_forgive(cmd, FK_ERR_NOT_FOUND) || fk_shell_forgive(cmd, -ENOTSUP)) {
		FK_REFUSE(cmd, "cursor %s is not open", text);
	}
}

static __noinline void take_option(struct fk_command *cmd, struct fk_listing *listing)
{
	const char *option = fk_shell_take(cmd);
	char *value = fk_shell_take_value(cmd, option);

	if (strcmp(option, "--every") == 0) {
		asked.query.every = parse_count(cmd, value);
	} else if (strcmp(option, "--limit") == 0) {
		asked.query.limit = parse_count(cmd, value);
	} else if (strcmp(option, "--latest") == 0) {
		asked.query.selection.latest = parse_count(cmd, value);
	} else if (strcmp(option, "--select") == 0) {
		parse_selected(cmd, value);
	} else if (strcmp(option, "--cursor") == 0) {
		start_at_cursor(cmd, value);
	} else if (strcmp(option, "--page") == 0) {
		asked.query.page = value;
	} else if (strcmp(option, "--tag") == 0) {
		asked.query.tag = fk_shell_number(cmd, value, UINT8_MAX);
	} else if (!fk_listing_option(listing, option, value) && !narrow(cmd, option, value)) {
		FK_REFUSE(cmd, "%s is neither a log nor an option; see `fk query -h`", option);
	}
}

static void print_selected(struct fk_listing *listing, const fk_entry_t *entry)
{
	int result = 0;

	if (entry->kind == FK_ENTRY_GAP) {
		fk_listing_print_gap(listing, entry);
		return;
	}
	fk_shell_put(listing->cmd, "%" PRIu64 ",%s", entry->seq,
		     fk_listing_time(listing, entry->time_ms, FK_TEXT));
	for (size_t index = 0; result == 0 && index < asked.selected_count; index++) {
		float value;

		result = FK_CALL_READER(&listing->search, fk_search_value, &asked.selected[index],
					&value);
		fk_shell_put(listing->cmd, ",%s",
			     result == 0 ? fk_shell_value_text(value, FK_TEXT) : "");
		result = result == FK_ERR_NOT_FOUND ? 0 : result;
	}
	fk_shell_put(listing->cmd, "\n");
	FK_TRY(listing->cmd, result);
}

static void list_selected(struct fk_listing *listing)
{
	listing->format = FK_LISTING_CSV;
	fk_shell_put(listing->cmd, "seq,%s", fk_listing_time_heading(listing));
	for (size_t index = 0; index < asked.selected_count; index++) {
		fk_shell_put(listing->cmd, ",%s", asked.headings[index]);
	}
	fk_shell_put(listing->cmd, "\n");
	fk_listing_walk(listing, print_selected);
}

static __noinline void print_pages(struct fk_listing *listing)
{
	char before[FK_PAGE_TOKEN_SIZE], after[FK_PAGE_TOKEN_SIZE];

	if (fk_search_page(&listing->search.handle, false, before, sizeof(before)) == 0 &&
	    fk_search_page(&listing->search.handle, true, after, sizeof(after)) == 0) {
		fk_shell_put(listing->cmd,
			     listing->format == FK_LISTING_JSONL
				     ? "{\"previous_page\":\"%s\",\"next_page\":\"%s\"}\n"
				     : "# previous page: %s\n# next page: %s\n",
			     before, after);
	}
}

static void query(struct fk_command *cmd)
{
	struct fk_listing *listing = borrow_listing(cmd);

	while (cmd->argc > 0) {
		if (fk_shell_take_word(cmd, "--newest-first")) {
			asked.query.selection.newest_first = true;
		} else if (fk_shell_take_word(cmd, "--groups")) {
			asked.query.kind = FK_ENTRY_GROUP;
		} else if (fk_shell_take_word(cmd, "--blobs")) {
			asked.query.kind = FK_ENTRY_BLOB;
		} else {
			take_option(cmd, listing);
		}
	}
	if (asked.query.kind == FK_ENTRY_GROUP && asked.query.tag != FK_ANY_TAG) {
		FK_REFUSE(cmd, "groups have no tag");
	}
	fk_listing_find_end(listing);
	(asked.selected_count > 0 ? list_selected : fk_listing_print)(listing);
	if (asked.query.limit != 0) {
		print_pages(listing);
	}
	if (asked.query.page != NULL && fk_shell_forgive(cmd, FK_ERR_INVALID_ARGUMENT)) {
		FK_REFUSE(cmd, "that page token is not of this query");
	}
	fk_listing_return();
}

FK_COMMAND(query, query, FK_STORE_LOG, SHELL_OPT_ARG_CHECK_SKIP,
	   "Search entries: [STORE] [OPTION...]\n"
	   "The options of `fk read`, and:\n"
	   "--day DATE[..DATE], --cursor ID\n"
	   "--where NAME>=VALUE (a channel or JSON field; up to four)\n"
	   "--groups, --blobs, --tag TAG, --every N\n"
	   "--select NAME,... (numbers, as CSV)\n"
	   "--page TOKEN (printed with --limit)");

static __noinline void print_summary(struct fk_command *cmd, const fk_summary_t *summary)
{
	if (summary->count == 0) {
		FK_PRINT(cmd, "0,,,");
	} else {
		FK_PRINT(cmd, "%" PRIu32 ",%s,%s,%s", summary->count,
			 fk_shell_value_text(summary->min, FK_TEXT),
			 fk_shell_value_text(summary->max, FK_TEXT),
			 fk_shell_value_text(summary->mean, FK_TEXT));
	}
}

static void print_intervals(struct fk_command *cmd, const fk_subject_t *subject,
			    uint64_t interval_ms)
{
	static fk_summary_t summaries[CHUNK];
	fk_selection_t *selection = &asked.query.selection;

	if (selection->from_ms == INT64_MIN || selection->to_ms == INT64_MAX) {
		FK_REFUSE(cmd, "--interval needs --day, or --from and --to");
	}
	FK_PRINT(cmd, "time,count,min,max,mean");
	for (size_t index = 0; selection->from_ms < selection->to_ms; index = (index + 1) % CHUNK) {
		if (index == 0 && !FK_TRY(cmd, fk_summarize(cmd->store, &asked.query, subject,
							    interval_ms, summaries, CHUNK))) {
			return;
		}
		fk_shell_put(cmd, "%s,",
			     fk_shell_time_text(selection->from_ms, FK_DATE_ISO, FK_TEXT));
		print_summary(cmd, &summaries[index]);
		selection->from_ms +=
			MIN(interval_ms, (uint64_t)selection->to_ms - selection->from_ms);
	}
}

static void summary(struct fk_command *cmd)
{
	borrow_listing(cmd);
	fk_shell_expect(cmd, cmd->argc > 0, "NAME [OPTION...]");

	fk_subject_t subject = parse_subject(cmd, fk_shell_take(cmd));
	uint64_t seconds = 0;
	fk_summary_t whole;

	while (cmd->argc > 0) {
		const char *option = fk_shell_take(cmd);

		if (cmd->argc == 0) {
			FK_REFUSE(cmd, "%s needs a value", option);
		} else if (strcmp(option, "--interval") == 0) {
			seconds = fk_shell_number(cmd, fk_shell_take(cmd), UINT32_MAX);
		} else if (strcmp(option, "--channel") == 0 ||
			   !narrow(cmd, option, fk_shell_take(cmd))) {
			FK_REFUSE(cmd, "%s is no option; see `fk summary -h`", option);
		}
	}
	if (seconds != 0) {
		print_intervals(cmd, &subject, seconds * 1000);
	} else if (FK_TRY(cmd, fk_summarize(cmd->store, &asked.query, &subject, UINT64_MAX, &whole,
					    1))) {
		FK_PRINT(cmd, "count,min,max,mean");
		print_summary(cmd, &whole);
	}
	fk_listing_return();
}

FK_COMMAND(summary, summary, FK_STORE_LOG, SHELL_OPT_ARG_CHECK_SKIP,
	   "Count, minimum, maximum and mean of a channel or JSON field, as CSV:\n"
	   "[STORE] NAME [--interval SECONDS]\n"
	   "--day, --from, --to, --seq and --where as for `fk query`");
