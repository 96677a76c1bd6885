/* fk query */

#include "shell/forward.h"
#include "shell/listing.h"

#define MAX_SELECTED 8

struct request {
	struct fk_shell_query asked;
	struct fk_listing listing;
	/* With --select: the numbers to print in place of whole entries. */
	fk_subject_t selected[MAX_SELECTED];
	const char *headings[MAX_SELECTED];
	size_t selected_count;
	/* Where the log ended at the start, so that a fast writer cannot keep the listing going. */
	uint64_t end_seq;
};

/* Whoever has borrowed the shell's reader owns these too. */
static struct fk_store_search search;
static fk_sample_t samples[CONFIG_FLASHKEEP_MAX_CHANNELS];

static int parse_count(const struct shell *sh, const char *text, uint32_t *count)
{
	uint64_t number = 0;

	if (fk_shell_parse_u64(sh, text, UINT32_MAX, &number) != 0) {
		return -EINVAL;
	}
	*count = number;
	return number != 0 ? 0 : FK_SHELL_REFUSE(sh, "a count is at least 1");
}

static int parse_selected(struct request *request, char *names)
{
	const struct shell *sh = request->asked.sh;

	for (char *next; names != NULL; names = next) {
		next = strchr(names, ',');
		if (next != NULL) {
			*next++ = '\0';
		}
		if (request->selected_count == MAX_SELECTED) {
			return FK_SHELL_REFUSE(sh, "--select takes at most %d names", MAX_SELECTED);
		}
		request->headings[request->selected_count] = names;
		if (fk_shell_parse_subject(sh, request->asked.log, names,
					   &request->selected[request->selected_count++]) != 0) {
			return -EINVAL;
		}
	}
	return 0;
}

static int start_at_cursor(struct fk_shell_query *asked, const char *text)
{
	fk_cursor_t cursor;
	uint64_t id;

	if (fk_shell_parse_u64(asked->sh, text, FK_MAX_CURSORS - 1, &id) != 0) {
		return -EINVAL;
	}

	int result = FK_CALL_LOGGER(asked->log, fk_logger_find_cursor, id, &cursor);

	if (result == FK_ERR_NOT_FOUND || result == -ENOTSUP) {
		return FK_SHELL_REFUSE(asked->sh, "cursor %s is not open", text);
	}
	if (result == 0) {
		asked->query.selection.first_seq = cursor.position.seq;
		result = FK_WITH_LOG(asked->log, fk_log_settle(fk_config(asked->log)->log));
	}
	return fk_shell_fail(asked->sh, result);
}

static int parse_option(struct request *request, const char *option, char *value)
{
	const struct shell *sh = request->asked.sh;
	fk_query_t *query = &request->asked.query;
	int result = fk_listing_option(&request->listing, option, value);

	if (result == -ENOENT) {
		result = fk_shell_query_option(&request->asked, option, value);
	}
	if (result != -ENOENT) {
		return result;
	}
	if (strcmp(option, "--every") == 0) {
		return parse_count(sh, value, &query->every);
	}
	if (strcmp(option, "--limit") == 0) {
		return parse_count(sh, value, &query->limit);
	}
	if (strcmp(option, "--latest") == 0) {
		return parse_count(sh, value, &query->selection.latest);
	}
	if (strcmp(option, "--select") == 0) {
		return parse_selected(request, value);
	}
	if (strcmp(option, "--cursor") == 0) {
		return start_at_cursor(&request->asked, value);
	}
	if (strcmp(option, "--page") == 0) {
		query->page = value;
		return 0;
	}
	if (strcmp(option, "--tag") == 0) {
		uint64_t tag = 0;

		result = fk_shell_parse_u64(sh, value, UINT8_MAX, &tag);
		query->tag = tag;
		return result;
	}
	return FK_SHELL_REFUSE(sh, "%s is neither a log nor an option; see `fk query -h`", option);
}

static int parse_options(struct request *request, size_t argc, char **argv)
{
	fk_query_t *query = &request->asked.query;
	int result = fk_query_init(query);

	for (size_t index = 0; result == 0 && index < argc; index++) {
		char *option = argv[index];

		if (strcmp(option, "--newest-first") == 0) {
			query->selection.newest_first = true;
		} else if (strcmp(option, "--groups") == 0) {
			query->kind = FK_ENTRY_GROUP;
		} else if (strcmp(option, "--blobs") == 0) {
			query->kind = FK_ENTRY_BLOB;
		} else if (++index == argc && option[0] == '-') {
			result = FK_SHELL_REFUSE(request->asked.sh, "%s needs a value", option);
		} else {
			result = parse_option(request, option, index < argc ? argv[index] : option);
		}
	}
	if (result == 0 && query->kind == FK_ENTRY_GROUP && query->tag != FK_ANY_TAG) {
		result = FK_SHELL_REFUSE(request->asked.sh, "groups have no tag");
	}
	return result;
}

static int read_blob(void *source, uint32_t offset, void *data, size_t length)
{
	return FK_WITH_LOG(search.log, fk_search_blob(&search.handle, offset, data, length, NULL));
}

static int survey(struct request *request, const fk_entry_t *entry)
{
	fk_listing_survey(&request->listing, entry, samples);
	return 0;
}

static int print_entry(struct request *request, const fk_entry_t *entry)
{
	uint16_t columns = request->listing.column_count;

	/* A writer may overtake the listing, which then shows entries it did not survey. */
	survey(request, entry);
	if (request->listing.column_count != columns) {
		fk_listing_start(&request->listing);
	}
	return fk_listing_print(&request->listing, entry, samples);
}

static int print_selected(struct request *request, const fk_entry_t *entry)
{
	const struct shell *sh = request->asked.sh;
	char text[FK_TEXT_SIZE];
	int result = 0;

	if (entry->kind == FK_ENTRY_GAP) {
		return fk_listing_print(&request->listing, entry, NULL);
	}
	if (request->listing.time == FK_LISTING_ISO) {
		fk_format_time(entry->time_ms, FK_DATE_ISO, text, sizeof(text));
	} else if (request->listing.time == FK_LISTING_UNIX) {
		fk_format_seconds(entry->time_ms, text, sizeof(text));
	} else {
		snprintk(text, sizeof(text), "%" PRId64, entry->time_ms);
	}
	FK_SHELL_PUT(sh, "%" PRIu64 ",%s", entry->seq, text);
	for (size_t index = 0; result == 0 && index < request->selected_count; index++) {
		float value;

		text[0] = '\0';
		result =
			FK_WITH_LOG(search.log, fk_search_value(&search.handle,
								&request->selected[index], &value));
		if (result == 0) {
			fk_format_value(value, text, sizeof(text));
		}
		result = result == FK_ERR_NOT_FOUND ? 0 : result;
		FK_SHELL_PUT(sh, ",%s", text);
	}
	FK_SHELL_PUT(sh, "\n");
	return result;
}

static int walk(struct request *request,
		int (*visit)(struct request *request, const fk_entry_t *entry))
{
	const fk_query_t *query = &request->asked.query;
	int result = fk_start_search(request->asked.log, query, &search);
	fk_entry_t entry;

	while (result == 0) {
		result = fk_search_entry(&search, &entry, samples, ARRAY_SIZE(samples));
		if (result == 0) {
			result = visit(request, &entry);
		}
		/* The query cannot say so: a page token is bound to all of it but its limit. */
		if (result == 0 && !query->selection.newest_first &&
		    entry.end_seq > request->end_seq) {
			break;
		}
	}
	return result == FK_ERR_END ? 0 : result;
}

static void print_pages(const struct request *request)
{
	char before[FK_PAGE_TOKEN_SIZE], after[FK_PAGE_TOKEN_SIZE];

	if (fk_search_page(&search.handle, false, before, sizeof(before)) != 0 ||
	    fk_search_page(&search.handle, true, after, sizeof(after)) != 0) {
		return;
	}
	if (request->listing.format == FK_LISTING_JSONL) {
		shell_print(request->asked.sh, "{\"previous_page\":\"%s\",\"next_page\":\"%s\"}",
			    before, after);
	} else {
		shell_print(request->asked.sh, "# previous page: %s\n# next page: %s", before,
			    after);
	}
}

static int list(struct request *request)
{
	const struct device *log = request->asked.log;
	fk_log_status_t status;
	int result = FK_WITH_LOG(log, fk_log_status(fk_config(log)->log, &status));

	if (result != 0) {
		return result;
	}
	request->end_seq = status.next_seq;
	if (request->selected_count > 0) {
		request->listing.format = FK_LISTING_CSV;
		FK_SHELL_PUT(request->asked.sh, "seq,time%s",
			     request->listing.time == FK_LISTING_UNIX_MS ? "_ms" : "");
		for (size_t index = 0; index < request->selected_count; index++) {
			FK_SHELL_PUT(request->asked.sh, ",%s", request->headings[index]);
		}
		FK_SHELL_PUT(request->asked.sh, "\n");
		return walk(request, print_selected);
	}
	if (request->listing.format != FK_LISTING_JSONL) {
		result = walk(request, survey);
	}
	if (result == 0) {
		fk_listing_start(&request->listing);
		result = walk(request, print_entry);
	}
	return result;
}

static int query(const struct shell *sh, size_t argc, char **argv)
{
	/* Too large for the shell's stack. */
	static struct request request;
	const struct device *log = fk_shell_store(sh, FK_STORE_LOG, &argc, &argv);

	if (log == NULL) {
		return -EINVAL;
	}
	fk_shell_borrow_reader();
	memset(&request, 0, sizeof(request));
	request.asked.sh = request.listing.sh = sh;
	request.asked.log = request.listing.log = log;
	request.listing.read_blob = read_blob;

	int result = parse_options(&request, argc, argv);

	if (result == 0) {
		result = list(&request);
		if (result == 0 && request.asked.query.limit != 0) {
			print_pages(&request);
		}
		result = result == FK_ERR_INVALID_ARGUMENT && request.asked.query.page != NULL
				 ? FK_SHELL_REFUSE(sh, "that page token is not of this query")
				 : fk_shell_fail(sh, result);
	}
	fk_shell_return_reader();
	return result;
}

SHELL_SUBCMD_ADD((fk), query, &fk_shell_logs,
		 "Search entries: [STORE] [OPTION...]\n"
		 "The options of `fk read`, and:\n"
		 "--day DATE[..DATE], --cursor ID\n"
		 "--where NAME>=VALUE (a channel or JSON field; up to four)\n"
		 "--groups, --blobs, --tag TAG, --every N\n"
		 "--select NAME,... (numbers, as CSV)\n"
		 "--page TOKEN (printed with --limit)",
		 query, 1, SHELL_OPT_ARG_CHECK_SKIP);
