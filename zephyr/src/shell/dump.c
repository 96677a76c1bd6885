/* fk dump: the raw bytes of stores as Intel HEX, mounted or not. */

#include <zephyr/sys/byteorder.h>

#include "shell/shell.h"

#define ROW_SIZE 32

enum record_type {
	DATA = 0,
	END_OF_FILE = 1,
	UPPER_ADDRESS = 4,
};

static void print_record(const struct shell *sh, enum record_type type, uint16_t address,
			 const uint8_t *data, uint8_t length)
{
	uint8_t sum = length + (address >> 8) + address + type;
	char digits[2 * ROW_SIZE + 1] = "";

	for (size_t index = 0; index < length; index++) {
		snprintk(&digits[2 * index], 3, "%02X", data[index]);
		sum += data[index];
	}
	shell_print(sh, ":%02X%04X%02X%s%02X", length, address, type, digits, (uint8_t)-sum);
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

static int dump_store(const struct shell *sh, const struct device *store, uint32_t *address)
{
	const fk_medium_t *medium = &fk_data(store)->medium;
	/* Even a mount that fails describes the medium, unless its driver is missing. */
	int result = FK_WITH_STORE(store, FK_STORE_ANY, 0);
	uint8_t row[ROW_SIZE];

	if (medium->read == NULL) {
		return result;
	}
	for (uint32_t offset = 0; offset < medium->geometry.size; offset += ROW_SIZE) {
		if (*address % BIT(16) == 0) {
			sys_put_be16(*address >> 16, row);
			print_record(sh, UPPER_ADDRESS, 0, row, 2);
		}
		result = read_row(store, offset, row);
		if (result != 0) {
			return result;
		}
		print_record(sh, DATA, *address, row, ROW_SIZE);
		*address += ROW_SIZE;
	}
	return 0;
}

static int dump(const struct shell *sh, size_t argc, char **argv)
{
	bool has_log = fk_store_is(fk_stores[0], FK_STORE_LOG);
	enum fk_store_kind kind = argc == 1 && has_log ? FK_STORE_LOG : FK_STORE_ANY;
	const struct device *store = fk_shell_store(sh, kind, &argc, &argv);
	uint32_t address = 0;
	int result = 0;

	if (store == NULL || fk_shell_expect(sh, argc, 0, "the name of a store") != 0) {
		return -EINVAL;
	}
	if (fk_config(store)->record_store != NULL) {
		result = dump_store(sh, fk_config(store)->record_store, &address);
	}
	if (result == 0) {
		result = dump_store(sh, store, &address);
	}
	if (result == 0) {
		print_record(sh, END_OF_FILE, 0, NULL, 0);
	}
	return fk_shell_fail(sh, result);
}

SHELL_SUBCMD_ADD((fk), dump, &fk_shell_stores,
		 "Print the raw bytes as Intel HEX, for the host tool: [STORE]\n"
		 "A log's record store comes before it.",
		 dump, 1, 1);
