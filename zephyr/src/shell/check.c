/* fk check */

#include "shell/listing.h"

struct tally {
	uint32_t good;
	uint32_t damaged;
};

static int check_blocks(const struct shell *sh, const struct device *log, struct tally *tally)
{
	const fk_geometry_t *geometry = &fk_data(log)->medium.geometry;

	for (uint32_t index = 0; index < geometry->size / geometry->block_size; index++) {
		fk_log_block_t block;
		int result = FK_WITH_LOG(log, fk_log_block(fk_config(log)->log, index, &block));

		if (result != 0) {
			return result;
		}
		if (block.state == FK_BLOCK_DAMAGED) {
			shell_print(sh, "# block %" PRIu32 ": damaged", index);
			tally->damaged++;
		} else if (block.repaired) {
			shell_print(sh, "# block %" PRIu32 ": read by correcting its header",
				    index);
		}
	}
	return 0;
}

static int check_entries(const struct shell *sh, const struct device *log, struct tally *tally)
{
	struct fk_store_reader *reader = fk_shell_borrow_reader();
	fk_selection_t selection = FK_SELECTION_ALL;
	fk_log_status_t status = {0};
	fk_entry_t entry;
	int result = FK_WITH_LOG(log, fk_log_status(fk_config(log)->log, &status));

	selection.end_seq = status.next_seq;
	if (result == 0) {
		result = fk_start_reader(log, &selection, reader);
	}
	while (result == 0 && (result = fk_read_entry(reader, &entry, NULL, 0)) == 0) {
		if (entry.kind != FK_ENTRY_GAP) {
			tally->good++;
		} else if (entry.cause == FK_GAP_DAMAGED) {
			fk_listing_print_gap(sh, FK_LISTING_TABLE, &entry);
			tally->damaged++;
		}
	}
	fk_shell_return_reader();
	return result == FK_ERR_END ? check_blocks(sh, log, tally) : result;
}

static int check_records(const struct shell *sh, const struct device *store, struct tally *tally)
{
	fk_records_t *records = fk_config(store)->records;
	uint64_t token = FK_TOKEN_START;
	fk_records_status_t status;
	fk_record_t record;
	int result;

	while ((result = FK_WITH_RECORDS(
			store, fk_records_next_by_key(records, 0, 0, &token, &record))) == 0) {
		if (record.damaged) {
			shell_print(sh, "# key %" PRIu32 ": damaged", record.key);
		}
		tally->good += !record.damaged;
		tally->damaged += record.damaged;
	}
	if (result == FK_ERR_END) {
		result = FK_WITH_RECORDS(store, fk_records_status(records, &status));
	}
	/* The status also counts damage that has no readable key. */
	if (result == 0) {
		tally->damaged = MAX(tally->damaged, status.damaged);
	}
	return result;
}

static int check_store(const struct shell *sh, const struct device *store)
{
	bool is_log = fk_store_is(store, FK_STORE_LOG);
	struct tally tally = {0};
	int result = (is_log ? check_entries : check_records)(sh, store, &tally);

	if (result != 0) {
		shell_print(sh, "%s: cannot be checked", store->name);
		return fk_shell_fail(sh, result);
	}
	shell_print(sh, "%s: %" PRIu32 " good %s, %s", store->name, tally.good,
		    is_log ? "entries" : "records",
		    tally.damaged == 0 ? "no damage" : "damage found");
	return tally.damaged == 0 ? 0 : -EBADMSG;
}

static int check(const struct shell *sh, size_t argc, char **argv)
{
	return fk_shell_each_store(sh, argc, argv, check_store);
}

SHELL_SUBCMD_ADD((fk), check, &fk_shell_stores, "Read everything and report damage: [STORE]", check,
		 1, 1);
