/* fk read, fk check */

#include "shell/listing.h"

/* Whoever has borrowed the listing owns these too. */
static fk_selection_t selection;
/* NULL while entries are only counted. */
static fk_sample_t *samples;
static uint32_t good, damaged;

static int start(struct fk_listing *listing)
{
	selection.end_seq = listing->end_seq;
	return fk_start_reader(listing->cmd->store, &selection, &listing->reader);
}

static int next(struct fk_listing *listing, fk_entry_t *entry)
{
	return fk_read_entry(&listing->reader, entry, samples, CONFIG_FLASHKEEP_MAX_CHANNELS);
}

static int read_blob(struct fk_listing *listing, uint32_t offset, void *data, size_t length)
{
	return FK_WITH_LOG(listing->cmd->store,
			   fk_reader_blob(&listing->reader.handle, offset, data, length, NULL));
}

static struct fk_listing *borrow_listing(struct fk_command *cmd)
{
	static const struct fk_listing_source reader = {start, next, read_blob};
	struct fk_listing *listing = fk_listing_borrow(cmd, &reader);

	selection = (fk_selection_t)FK_SELECTION_ALL;
	samples = listing->samples;
	good = damaged = 0;
	return listing;
}

static void take_option(struct fk_command *cmd, struct fk_listing *listing)
{
	const char *option = fk_shell_take(cmd);
	const char *value = fk_shell_take_value(cmd, option);

	if (strcmp(option, "--limit") == 0) {
		listing->limit = fk_shell_number(cmd, value, UINT64_MAX);
	} else if (strcmp(option, "--latest") == 0) {
		selection.latest = fk_shell_number(cmd, value, UINT32_MAX);
		/* To the reader, 0 would mean all. */
		listing->limit = selection.latest == 0 ? 0 : listing->limit;
	} else if (!fk_listing_option(listing, option, value) &&
		   !fk_shell_selection_option(cmd, &selection, option, value)) {
		FK_REFUSE(cmd, "%s is neither a log nor an option; see `fk read -h`", option);
	}
}

static void read_log(struct fk_command *cmd)
{
	struct fk_listing *listing = borrow_listing(cmd);

	while (cmd->argc > 0) {
		if (fk_shell_take_word(cmd, "--newest-first")) {
			selection.newest_first = true;
		} else {
			take_option(cmd, listing);
		}
	}
	fk_listing_find_end(listing);
	fk_listing_print(listing);
	fk_listing_return();
}

FK_COMMAND(read, read_log, FK_STORE_LOG, SHELL_OPT_ARG_CHECK_SKIP,
	   "List entries: [STORE] [OPTION...]\n"
	   "--format table|csv|jsonl\n"
	   "--time iso|unix|unix-ms\n"
	   "--from TIME, --to TIME (exclusive)\n"
	   "--seq FIRST, --channel CHANNEL\n"
	   "--latest N, --limit N, --newest-first");

static void count_entry(struct fk_listing *listing, const fk_entry_t *entry)
{
	if (entry->kind != FK_ENTRY_GAP) {
		good++;
	} else if (entry->cause == FK_GAP_DAMAGED) {
		fk_listing_print_gap(listing, entry);
		damaged++;
	}
}

static void check_blocks(struct fk_command *cmd)
{
	const fk_geometry_t *geometry = &fk_data(cmd->store)->medium.geometry;
	fk_log_block_t block;

	for (uint32_t index = 0; index * geometry->block_size < geometry->size &&
				 FK_TRY_LOG(cmd, fk_log_block, index, &block);
	     index++) {
		if (block.state == FK_BLOCK_DAMAGED) {
			FK_PRINT(cmd, "# block %" PRIu32 ": damaged", index);
			damaged++;
		} else if (block.repaired) {
			FK_PRINT(cmd, "# block %" PRIu32 ": read by correcting its header", index);
		}
	}
}

static void check_records(struct fk_command *cmd)
{
	uint64_t token = FK_TOKEN_START;
	fk_records_status_t status;
	fk_record_t record;

	while (FK_TRY_RECORDS(cmd, fk_records_next_by_key, 0, 0, &token, &record)) {
		if (record.damaged) {
			FK_PRINT(cmd, "# key %" PRIu32 ": damaged", record.key);
		}
		good += !record.damaged;
		damaged += record.damaged;
	}
	/* The status also counts damage that has no readable key. */
	if (fk_shell_forgive(cmd, FK_ERR_END) && FK_TRY_RECORDS(cmd, fk_records_status, &status)) {
		damaged += status.damaged;
	}
}

static void check(struct fk_command *cmd)
{
	struct fk_listing *listing = borrow_listing(cmd);
	bool is_log = fk_store_is(cmd->store, FK_STORE_LOG);

	if (is_log) {
		samples = NULL;
		fk_listing_find_end(listing);
		fk_listing_walk(listing, count_entry);
		check_blocks(cmd);
	} else {
		check_records(cmd);
	}
	if (cmd->result != 0) {
		shell_print(cmd->sh, "%s: cannot be checked", cmd->store->name);
	}
	FK_PRINT(cmd, "%s: %" PRIu32 " good %s, %s", cmd->store->name, good,
		 is_log ? "entries" : "records", damaged == 0 ? "no damage" : "damage found");
	if (cmd->result == 0 && damaged != 0) {
		cmd->result = -EBADMSG;
		cmd->explained = true;
	}
	fk_listing_return();
}

FK_COMMAND(check, check, FK_EACH_STORE, 1, "Read everything and report damage: [STORE]");
