/* fk records list | get | set | delete */

#include "shell/values.h"

static uint32_t take_key(struct fk_command *cmd)
{
	return fk_shell_number(cmd, fk_shell_take(cmd), UINT32_MAX);
}

static void list(struct fk_command *cmd)
{
	uint64_t token = FK_TOKEN_START;
	uint32_t mask = 0, pattern = 0;
	fk_record_t record;

	if (cmd->argc > 0) {
		fk_shell_expect(cmd, cmd->argc == 2, "[STORE] [MASK PATTERN]");
		mask = take_key(cmd);
		pattern = take_key(cmd);
	}
	FK_PRINT(cmd, "%10s  %-10s  %6s  %7s", "key", "", "length", "version");
	while (FK_TRY_RECORDS(cmd, fk_records_next_by_key, mask, pattern, &token, &record)) {
		FK_PRINT(cmd, "%10" PRIu32 "  0x%08" PRIx32 "  %6" PRIu32 "  %7" PRIu32 "%s%s",
			 record.key, record.key, record.length, record.version,
			 record.is_protected ? "  protected" : "",
			 record.damaged ? "  damaged" : "");
	}
	fk_shell_forgive(cmd, FK_ERR_END);
}

static void get(struct fk_command *cmd)
{
	fk_shell_expect(cmd, cmd->argc == 1, "[STORE] KEY");

	uint32_t key = take_key(cmd);
	fk_record_t first, now;
	uint8_t part[128];

	if (!FK_TRY_RECORDS(cmd, fk_records_read, key, 0, part, sizeof(part), &first)) {
		return;
	}
	for (uint32_t offset = 0; offset < first.length; offset += sizeof(part)) {
		if (offset > 0 && (FK_CALL_RECORDS(cmd->store, fk_records_read, key, offset, part,
						   sizeof(part), &now) != 0 ||
				   now.version != first.version)) {
			fk_shell_fail(
				cmd, -EAGAIN,
				"\nerror: the record changed or failed while it was printed\n");
			return;
		}
		fk_shell_print_hex(cmd, part, MIN(sizeof(part), first.length - offset));
	}
	fk_shell_put(cmd, "\n");
}

static void set(struct fk_command *cmd)
{
	fk_shell_expect(cmd, cmd->argc == 2, "[STORE] KEY HEX");

	uint32_t key = take_key(cmd);
	char *value = fk_shell_take(cmd);
	int length = fk_shell_hex(value);

	if (length < 0) {
		FK_REFUSE(cmd, "%s is not pairs of hexadecimal digits", value);
	}
	FK_TRY_RECORDS(cmd, fk_records_put, key, value, length);
}

static void delete_record(struct fk_command *cmd)
{
	fk_shell_confirm(cmd, "the record");
	fk_shell_take_store(cmd, FK_STORE_RECORDS);
	fk_shell_expect(cmd, cmd->argc == 1, "[STORE] KEY confirm");

	uint32_t key = take_key(cmd);

	FK_TRY_RECORDS(cmd, fk_records_delete, key);
}

FK_ENTRY_POINT(list, FK_STORE_RECORDS)
FK_ENTRY_POINT(get, FK_STORE_RECORDS)
FK_ENTRY_POINT(set, FK_STORE_RECORDS)
FK_ENTRY_POINT(delete_record, 0)

#define COMMAND(name, handler, help) SHELL_CMD(name, &fk_shell_record_stores, help, handler##_entry)

SHELL_STATIC_SUBCMD_SET_CREATE(record_commands,
			       COMMAND(list, list, "List records: [STORE] [MASK PATTERN]"),
			       COMMAND(get, get, "Print a value in hexadecimal: [STORE] KEY"),
			       COMMAND(set, set, "Write a value: [STORE] KEY HEX"),
			       COMMAND(delete, delete_record,
				       "Delete a record: [STORE] KEY confirm"),
			       SHELL_SUBCMD_SET_END);

SHELL_SUBCMD_ADD((fk), records, &record_commands,
		 "Values by key. KEY is decimal or 0x hexadecimal.", NULL, 2, 0);
