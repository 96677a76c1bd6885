/* fk dump: the raw bytes of stores as Intel HEX, mounted or not. */

#include <zephyr/sys/byteorder.h>

#include "shell/command.h"

#define ROW_SIZE 32

enum record_type {
	DATA = 0,
	END_OF_FILE = 1,
	UPPER_ADDRESS = 4,
};

static void print_record(struct fk_command *cmd, enum record_type type, uint16_t address,
			 const uint8_t *data, uint8_t length)
{
	uint8_t sum = length + (address >> 8) + address + type;
	char digits[2 * ROW_SIZE + 1] = "";

	for (size_t index = 0; index < length; index++) {
		snprintk(&digits[2 * index], 3, "%02X", data[index]);
		sum += data[index];
	}
	FK_PRINT(cmd, ":%02X%04X%02X%s%02X", length, address, type, digits, (uint8_t)-sum);
}

/* A unit whose ECC is broken is shown as blank, which is also no valid data. */
static int read_row(const struct device *store, uint32_t offset, uint8_t row[ROW_SIZE])
{
	const fk_medium_t *medium = &fk_data(store)->medium;
	size_t step = MIN(ROW_SIZE, medium->geometry.max_transfer);
	int result = 0;

	if (fk_config(store)->ecc) {
		step = MIN(step, medium->geometry.write_unit);
	}
	k_mutex_lock(fk_config(store)->lock, K_FOREVER);
	for (size_t done = 0; result == 0 && done < ROW_SIZE; done += step) {
		result = medium->read(medium->context, medium->offset + offset + done, &row[done],
				      step);
		if (result == FK_ERR_DAMAGED) {
			memset(&row[done], medium->geometry.blank, step);
			result = 0;
		}
	}
	return fk_store_leave(store, result == 0 ? 0 : FK_ERR_IO);
}

static void dump_store(struct fk_command *cmd, const struct device *store, uint32_t *address)
{
	const fk_medium_t *medium = &fk_data(store)->medium;
	/* Even a mount that fails describes the medium, unless its driver is missing. */
	int mounted = FK_WITH_STORE(store, FK_STORE_ANY, 0);
	uint8_t row[ROW_SIZE];

	FK_TRY(cmd, medium->read == NULL ? mounted : 0);
	for (uint32_t offset = 0; cmd->result == 0 && offset < medium->geometry.size;
	     offset += ROW_SIZE, *address += ROW_SIZE) {
		if (*address % BIT(16) == 0) {
			sys_put_be16(*address >> 16, row);
			print_record(cmd, UPPER_ADDRESS, 0, row, 2);
		}
		if (FK_TRY(cmd, read_row(store, offset, row))) {
			print_record(cmd, DATA, *address, row, ROW_SIZE);
		}
	}
}

static void dump(struct fk_command *cmd)
{
	bool means_log = cmd->argc == 0 && fk_store_is(fk_stores[0], FK_STORE_LOG);
	uint32_t address = 0;

	fk_shell_take_store(cmd, means_log ? FK_STORE_LOG : FK_STORE_ANY);
	fk_shell_expect(cmd, cmd->argc == 0, "the name of a store");
	if (cmd->result != 0) {
		return;
	}
	if (fk_config(cmd->store)->record_store != NULL) {
		dump_store(cmd, fk_config(cmd->store)->record_store, &address);
	}
	dump_store(cmd, cmd->store, &address);
	print_record(cmd, END_OF_FILE, 0, NULL, 0);
}

FK_COMMAND(dump, dump, 0, 1,
	   "Print the raw bytes as Intel HEX, for the host tool: [STORE]\n"
	   "A log's record store comes before it.");
