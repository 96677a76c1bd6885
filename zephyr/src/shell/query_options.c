/* The options that `fk query` and `fk summary` have in common. */

#include "shell/forward.h"

int fk_shell_parse_subject(const struct shell *sh, const struct device *log, const char *text,
			   fk_subject_t *subject)
{
	*subject = (fk_subject_t){0};
	if (fk_shell_find_channel(log, text, &subject->channel)) {
		return 0;
	}
	/* A dot reaches a field that is called like a channel. */
	subject->field = text[0] == '.' ? &text[1] : text;
	if (!IN_RANGE(strlen(subject->field), 1, FK_MAX_FIELD_NAME)) {
		return FK_SHELL_REFUSE(sh,
				       "\"%s\" is neither a channel nor a field of 1 to %d bytes",
				       text, FK_MAX_FIELD_NAME);
	}
	return 0;
}

static int parse_condition(struct fk_shell_query *request, char *text)
{
	/* Each comes before its prefix. */
	static const struct {
		char text[3];
		uint8_t compare;
	} operators[] = {
		{"<=", FK_COMPARE_AT_MOST}, {">=", FK_COMPARE_AT_LEAST},
		{"==", FK_COMPARE_EQUAL},   {"!=", FK_COMPARE_NOT_EQUAL},
		{"<", FK_COMPARE_LESS},     {">", FK_COMPARE_GREATER},
		{"=", FK_COMPARE_EQUAL},
	};
	char *relation = &text[strcspn(text, "<>=!")];

	if (request->query.condition_count == FK_MAX_CONDITIONS) {
		return FK_SHELL_REFUSE(request->sh, "at most %d conditions", FK_MAX_CONDITIONS);
	}

	fk_condition_t *condition = &request->conditions[request->query.condition_count++];

	request->query.conditions = request->conditions;
	ARRAY_FOR_EACH_PTR(operators, known) {
		size_t length = strlen(known->text);

		if (strncmp(relation, known->text, length) == 0 &&
		    fk_parse_value(&relation[length], &condition->value) == 0) {
			condition->compare = known->compare;
			*relation = '\0';
			return fk_shell_parse_subject(request->sh, request->log, text,
						      &condition->subject);
		}
	}
	return FK_SHELL_REFUSE(request->sh, "%s is not a condition, such as pm25>=35.5", text);
}

/* DATE, or FIRST..LAST with both included. */
static int parse_days(struct fk_shell_query *request, char *text)
{
	char *dots = strstr(text, "..");
	int32_t first, last;

	if (dots != NULL) {
		*dots = '\0';
	}
	if (fk_shell_parse_day(request->sh, request->log, text, &first) != 0 ||
	    fk_shell_parse_day(request->sh, request->log, dots ? &dots[2] : text, &last) != 0) {
		return -EINVAL;
	}
	request->query.selection.from_ms = (int64_t)first * FK_DAY_MS;
	request->query.selection.to_ms = ((int64_t)last + 1) * FK_DAY_MS;
	return 0;
}

int fk_shell_query_option(struct fk_shell_query *request, const char *option, char *value)
{
	if (strcmp(option, "--where") == 0) {
		return parse_condition(request, value);
	}
	if (strcmp(option, "--day") == 0) {
		return parse_days(request, value);
	}
	return fk_shell_selection_option(request->sh, request->log, &request->query.selection,
					 option, value);
}
