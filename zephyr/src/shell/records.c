/* fk records list | get | set | delete */

#include "shell/shell.h"

static int list(const struct shell *sh, size_t argc, char **argv)
{
	const struct device *store = fk_shell_store(sh, FK_STORE_RECORDS, &argc, &argv);
	uint64_t token = FK_TOKEN_START;
	uint64_t mask = 0;
	uint64_t pattern = 0;
	fk_record_t record;
	int result;

	if (store == NULL) {
		return -EINVAL;
	}
	if (argc > 0 && (fk_shell_expect(sh, argc, 2, "[STORE] [MASK PATTERN]") != 0 ||
			 fk_shell_parse_u64(sh, argv[0], UINT32_MAX, &mask) != 0 ||
			 fk_shell_parse_u64(sh, argv[1], UINT32_MAX, &pattern) != 0)) {
		return -EINVAL;
	}

	fk_records_t *records = fk_config(store)->records;

	shell_print(sh, "%10s  %-10s  %6s  %7s", "key", "", "length", "version");
	while ((result = FK_WITH_RECORDS(store, fk_records_next_by_key(records, mask, pattern,
								       &token, &record))) == 0) {
		shell_print(sh, "%10" PRIu32 "  0x%08" PRIx32 "  %6" PRIu32 "  %7" PRIu32 "%s%s",
			    record.key, record.key, record.length, record.version,
			    record.is_protected ? "  protected" : "",
			    record.damaged ? "  damaged" : "");
	}
	return fk_shell_fail(sh, result == FK_ERR_END ? 0 : result);
}

/* The store and the key that a command starts with; NULL after an error. */
static const struct device *parse_key(const struct shell *sh, size_t argc, char ***argv,
				      size_t expected, const char *usage, uint32_t *key)
{
	const struct device *store = fk_shell_store(sh, FK_STORE_RECORDS, &argc, argv);
	uint64_t number;

	if (store == NULL || fk_shell_expect(sh, argc, expected, usage) != 0 ||
	    fk_shell_parse_u64(sh, (*argv)[0], UINT32_MAX, &number) != 0) {
		return NULL;
	}
	*key = number;
	return store;
}

static int get(const struct shell *sh, size_t argc, char **argv)
{
	uint32_t key;
	const struct device *store = parse_key(sh, argc, &argv, 1, "[STORE] KEY", &key);
	uint32_t offset = 0;
	uint32_t version = 0;
	fk_record_t record;
	uint8_t part[128];

	if (store == NULL) {
		return -EINVAL;
	}
	do {
		int result = FK_WITH_RECORDS(store,
					     fk_records_read(fk_config(store)->records, key, offset,
							     part, sizeof(part), &record));

		if (offset > 0 && (result != 0 || record.version != version)) {
			shell_error(sh,
				    "\nerror: the record changed or failed while it was printed");
			return -EAGAIN;
		}
		if (result != 0) {
			return fk_shell_fail(sh, result);
		}
		version = record.version;
		fk_shell_print_hex(sh, part, MIN(sizeof(part), record.length - offset));
		offset += sizeof(part);
	} while (offset < record.length);

	FK_SHELL_PUT(sh, "\n");
	return 0;
}

static int set(const struct shell *sh, size_t argc, char **argv)
{
	uint32_t key;
	const struct device *store = parse_key(sh, argc, &argv, 2, "[STORE] KEY HEX", &key);

	if (store == NULL) {
		return -EINVAL;
	}

	/* The bytes take the place of their digits. */
	uint8_t *value = (uint8_t *)argv[1];
	size_t digits = strlen(argv[1]);

	if (digits % 2 != 0 || strspn(argv[1], "0123456789abcdefABCDEF") != digits) {
		return FK_SHELL_REFUSE(sh, "%s is not pairs of hexadecimal digits", argv[1]);
	}

	size_t length = hex2bin(argv[1], digits, value, digits);

	return fk_shell_fail(sh, FK_WITH_RECORDS(store, fk_records_put(fk_config(store)->records,
								       key, value, length)));
}

static int delete_record(const struct shell *sh, size_t argc, char **argv)
{
	uint32_t key;

	if (!fk_shell_confirmed(sh, &argc, argv, "the record")) {
		return -EINVAL;
	}

	const struct device *store = parse_key(sh, argc, &argv, 1, "[STORE] KEY confirm", &key);

	if (store == NULL) {
		return -EINVAL;
	}
	return fk_shell_fail(
		sh, FK_WITH_RECORDS(store, fk_records_delete(fk_config(store)->records, key)));
}

SHELL_STATIC_SUBCMD_SET_CREATE(
	record_commands,
	SHELL_CMD(list, &fk_shell_record_stores, "List records: [STORE] [MASK PATTERN]", list),
	SHELL_CMD(get, &fk_shell_record_stores, "Print a value in hexadecimal: [STORE] KEY", get),
	SHELL_CMD(set, &fk_shell_record_stores, "Write a value: [STORE] KEY HEX", set),
	SHELL_CMD(delete, &fk_shell_record_stores, "Delete a record: [STORE] KEY confirm",
		  delete_record),
	SHELL_SUBCMD_SET_END);

SHELL_SUBCMD_ADD((fk), records, &record_commands,
		 "Values by key. KEY is decimal or 0x hexadecimal.", NULL, 2, 0);
