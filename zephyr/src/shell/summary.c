/* fk summary */

#include "shell/forward.h"

/* Intervals that one pass over the log covers. */
#define CHUNK 8

static int parse_options(struct fk_shell_query *request, size_t argc, char **argv,
			 uint64_t *seconds)
{
	int result = fk_query_init(&request->query);

	for (size_t index = 0; result == 0 && index < argc; index += 2) {
		if (index + 1 == argc) {
			return FK_SHELL_REFUSE(request->sh, "%s needs a value", argv[index]);
		}
		result = strcmp(argv[index], "--interval") == 0
				 ? fk_shell_parse_u64(request->sh, argv[index + 1], UINT32_MAX,
						      seconds)
				 : fk_shell_query_option(request, argv[index], argv[index + 1]);
		if (result == -ENOENT || strcmp(argv[index], "--channel") == 0) {
			return FK_SHELL_REFUSE(request->sh, "%s is no option; see `fk summary -h`",
					       argv[index]);
		}
	}
	return result;
}

static void print_summary(const struct shell *sh, const fk_summary_t *summary)
{
	const float values[] = {summary->min, summary->max, summary->mean};

	FK_SHELL_PUT(sh, "%" PRIu32, summary->count);
	ARRAY_FOR_EACH(values, index) {
		char text[FK_TEXT_SIZE] = "";

		if (summary->count != 0) {
			fk_format_value(values[index], text, sizeof(text));
		}
		FK_SHELL_PUT(sh, ",%s", text);
	}
	FK_SHELL_PUT(sh, "\n");
}

static int print_intervals(struct fk_shell_query *request, const fk_subject_t *subject,
			   uint64_t interval_ms)
{
	fk_selection_t *selection = &request->query.selection;
	fk_summary_t summaries[CHUNK];

	shell_print(request->sh, "time,count,min,max,mean");
	for (size_t index = 0; selection->from_ms < selection->to_ms; index = (index + 1) % CHUNK) {
		char time[FK_TEXT_SIZE];

		if (index == 0) {
			int result = fk_summarize(request->log, &request->query, subject,
						  interval_ms, summaries, CHUNK);

			if (result != 0) {
				return result;
			}
		}
		fk_format_time(selection->from_ms, FK_DATE_ISO, time, sizeof(time));
		FK_SHELL_PUT(request->sh, "%s,", time);
		print_summary(request->sh, &summaries[index]);
		selection->from_ms +=
			MIN(interval_ms, (uint64_t)selection->to_ms - selection->from_ms);
	}
	return 0;
}

static int summary(const struct shell *sh, size_t argc, char **argv)
{
	struct fk_shell_query request = {
		.sh = sh,
		.log = fk_shell_store(sh, FK_STORE_LOG, &argc, &argv),
	};
	const fk_selection_t *selection = &request.query.selection;
	fk_subject_t subject;
	fk_summary_t whole;
	uint64_t seconds = 0;

	if (request.log == NULL || fk_shell_expect(sh, MIN(argc, 1), 1, "NAME [OPTION...]") != 0 ||
	    fk_shell_parse_subject(sh, request.log, argv[0], &subject) != 0 ||
	    parse_options(&request, argc - 1, &argv[1], &seconds) != 0) {
		return -EINVAL;
	}
	if (seconds != 0) {
		if (selection->from_ms == INT64_MIN || selection->to_ms == INT64_MAX) {
			return FK_SHELL_REFUSE(sh, "--interval needs --day, or --from and --to");
		}
		return fk_shell_fail(sh, print_intervals(&request, &subject, seconds * 1000));
	}

	int result = fk_summarize(request.log, &request.query, &subject, UINT64_MAX, &whole, 1);

	if (result == 0) {
		shell_print(sh, "count,min,max,mean");
		print_summary(sh, &whole);
	}
	return fk_shell_fail(sh, result);
}

SHELL_SUBCMD_ADD((fk), summary, &fk_shell_logs,
		 "Count, minimum, maximum and mean of a channel or JSON field, as CSV:\n"
		 "[STORE] NAME [--interval SECONDS]\n"
		 "--day, --from, --to, --seq and --where as for `fk query`",
		 summary, 1, SHELL_OPT_ARG_CHECK_SKIP);
