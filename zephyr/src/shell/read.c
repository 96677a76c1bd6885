/* fk read */

#include "shell/listing.h"

struct request {
	struct fk_listing listing;
	fk_selection_t selection;
	uint64_t limit;
};

static int parse_option(struct request *request, const char *option, const char *value)
{
	const struct shell *sh = request->listing.sh;
	const struct device *log = request->listing.log;
	fk_selection_t *selection = &request->selection;
	int result = fk_listing_option(&request->listing, option, value);

	if (result == -ENOENT) {
		result = fk_shell_selection_option(sh, log, selection, option, value);
	}
	if (result != -ENOENT) {
		return result;
	}
	if (strcmp(option, "--limit") == 0) {
		return fk_shell_parse_u64(sh, value, UINT64_MAX, &request->limit);
	}
	if (strcmp(option, "--latest") == 0) {
		uint64_t latest = 0;

		result = fk_shell_parse_u64(sh, value, UINT32_MAX, &latest);
		selection->latest = latest;
		/* To the reader, 0 would mean all. */
		request->limit = latest == 0 ? 0 : request->limit;
		return result;
	}
	return FK_SHELL_REFUSE(sh, "%s is neither a log nor an option; see `fk read -h`", option);
}

static int parse_options(struct request *request, size_t argc, char **argv)
{
	int result = 0;

	for (size_t index = 0; result == 0 && index < argc; index++) {
		const char *option = argv[index];

		if (strcmp(option, "--newest-first") == 0) {
			request->selection.newest_first = true;
		} else if (++index == argc && option[0] == '-') {
			result = FK_SHELL_REFUSE(request->listing.sh, "%s needs a value", option);
		} else {
			result = parse_option(request, option, index < argc ? argv[index] : "");
		}
	}
	return result;
}

static int read_blob(void *source, uint32_t offset, void *data, size_t length)
{
	struct fk_store_reader *reader = source;

	return FK_WITH_LOG(reader->log,
			   fk_reader_blob(&reader->handle, offset, data, length, NULL));
}

/* Goes through the selected entries, to find the columns or to print them. */
static int walk(struct request *request, bool print)
{
	/* Whoever has borrowed the reader owns this too. */
	static fk_sample_t samples[CONFIG_FLASHKEEP_MAX_CHANNELS];
	struct fk_listing *listing = &request->listing;
	int result = fk_start_reader(listing->log, &request->selection, listing->source);
	uint64_t left = request->limit;
	fk_entry_t entry;

	while (result == 0 && left > 0) {
		result = fk_read_entry(listing->source, &entry, samples, ARRAY_SIZE(samples));
		if (result != 0) {
			break;
		}
		/* A writer may overtake the listing, which then shows entries it did not survey. */
		uint16_t columns = listing->column_count;

		fk_listing_survey(listing, &entry, samples);
		if (print && listing->column_count != columns) {
			fk_listing_start(listing);
		}
		if (print) {
			result = fk_listing_print(listing, &entry, samples);
		}
		left -= entry.kind != FK_ENTRY_GAP;
	}
	return result == FK_ERR_END ? 0 : result;
}

static int list(struct request *request)
{
	const struct device *log = request->listing.log;
	fk_log_status_t status;
	int result = FK_WITH_LOG(log, fk_log_status(fk_config(log)->log, &status));

	if (result != 0) {
		return result;
	}
	/* Otherwise a fast writer would keep the listing going for ever. */
	request->selection.end_seq = status.next_seq;
	if (request->listing.format != FK_LISTING_JSONL) {
		result = walk(request, false);
	}
	if (result == 0) {
		fk_listing_start(&request->listing);
		result = walk(request, true);
	}
	return result;
}

static int read_log(const struct shell *sh, size_t argc, char **argv)
{
	struct request request = {
		.listing.sh = sh,
		.listing.log = fk_shell_store(sh, FK_STORE_LOG, &argc, &argv),
		.listing.read_blob = read_blob,
		.selection = FK_SELECTION_ALL,
		.limit = UINT64_MAX,
	};

	if (request.listing.log == NULL || parse_options(&request, argc, argv) != 0) {
		return -EINVAL;
	}
	request.listing.source = fk_shell_borrow_reader();

	int result = list(&request);

	fk_shell_return_reader();
	return fk_shell_fail(sh, result);
}

SHELL_SUBCMD_ADD((fk), read, &fk_shell_logs,
		 "List entries: [STORE] [OPTION...]\n"
		 "--format table|csv|jsonl\n"
		 "--time iso|unix|unix-ms\n"
		 "--from TIME, --to TIME (exclusive)\n"
		 "--seq FIRST, --channel CHANNEL\n"
		 "--latest N, --limit N, --newest-first",
		 read_log, 1, SHELL_OPT_ARG_CHECK_SKIP);
