/* What the module's files share. Functions here return FK_ERR_* values as well as errno values. */

#ifndef FLASHKEEP_STORE_H
#define FLASHKEEP_STORE_H

#include <zephyr/kernel.h>

#include <flashkeep/zephyr.h>

#define FK_DEFAULT_BLOCK_SIZE 1024

enum fk_store_kind {
	FK_STORE_LOG = BIT(0),
	FK_STORE_RECORDS = BIT(1),
	FK_STORE_ANY = FK_STORE_LOG | FK_STORE_RECORDS,
};

struct fk_channel_name {
	const char *name;
	const char *unit;
	uint8_t channel;
	/* -1 if devicetree does not say. */
	int8_t decimals;
};

/* Reached only through these pointers, code that no node needs is left out of the firmware. */
struct fk_store_steps {
	/* Fills in the medium of the store's data. */
	int (*describe)(const struct device *store);
	int (*mount)(const struct device *store);
	int (*format)(const struct device *store);
	/* Brings a mounted log's record store up to date. May be NULL. */
	int (*attach)(const struct device *store);
};

struct fk_store_config {
	struct fk_store_steps steps;
	struct k_mutex *lock;

	const struct device *flash;
	uint32_t partition_offset;
	uint32_t partition_size;
	const fk_medium_t *chips;
	fk_chain_t *chain;
	uint8_t chip_count;

	uint32_t offset;
	/* These two are 0 if devicetree does not say. */
	uint32_t size;
	uint32_t block_size;
	uint16_t max_transfer;
	bool ecc;
	bool verify;
	bool auto_format;

	fk_records_t *records;
	fk_index_entry_t *index;
	size_t index_count;

	fk_log_t *log;
	fk_channel_state_t *channels;
	const struct device *record_store;
	/* NULL without `store-and-forward`. */
	const struct fk_forward *forward;
	const struct fk_channel_name *names;
	size_t name_count;
};

struct fk_store_data {
	fk_medium_t medium;
	/* The leading chips that a log with `detect-chips` uses; otherwise 0. */
	uint8_t chip_count;
	bool mounted;
	/* A log has done its attach step since it was mounted. */
	bool attached;
	/* A record store was formatted since its log last did so. */
	bool emptied;
};

/* The API pointer of a store points into this, which tells it from other devices. */
extern const uint8_t fk_store_kinds[FK_STORE_ANY];

/* Every store, then NULL. */
extern const struct device *const fk_stores[];

static inline const struct fk_store_config *fk_config(const struct device *store)
{
	return store->config;
}

static inline struct fk_store_data *fk_data(const struct device *store)
{
	return store->data;
}

bool fk_store_is(const struct device *store, enum fk_store_kind kind);
int fk_store_boot(const struct device *store);

/* Locks a store and mounts it if need be. It stays locked only on success. */
int fk_store_enter(const struct device *store, enum fk_store_kind kind);
/* Unlocks a store and passes on the result. */
int fk_store_leave(const struct device *store, int result);
/* As fk_store_enter(), but ended by fk_store_unlock(). Refuses a `handle` of NULL. */
int fk_store_lend(const struct device *store, enum fk_store_kind kind, const void *handle);
int fk_store_wipe(const struct device *store);
/* The one copy of fk_to_errno(), which is inline. */
int fk_store_errno(int result);

/* The kinds that devicetree has. Calls on another kind are compiled out. */
#define FK_STORE_KINDS_IN_USE                                                                      \
	((DT_HAS_COMPAT_STATUS_OKAY(flashkeep_log) ? FK_STORE_LOG : 0) |                           \
	 (DT_HAS_COMPAT_STATUS_OKAY(flashkeep_records) ? FK_STORE_RECORDS : 0))

/* The result of `call`, made while the store is entered, or why it cannot be. */
#define FK_WITH_STORE(store, kind, call)                                                           \
	({                                                                                         \
		int entered =                                                                      \
			(FK_STORE_KINDS_IN_USE & (kind)) ? fk_store_enter(store, kind) : -ENODEV;  \
		entered != 0 ? entered : fk_store_leave(store, call);                              \
	})
#define FK_WITH_LOG(log, call)         FK_WITH_STORE(log, FK_STORE_LOG, call)
#define FK_WITH_RECORDS(records, call) FK_WITH_STORE(records, FK_STORE_RECORDS, call)

/* Narrows the store's medium, of which it may use `room` bytes from `start`, to its range. */
void fk_store_place(const struct device *store, uint32_t start, uint32_t room);

int fk_eeprom_read(void *chip, uint32_t offset, void *data, size_t length);
int fk_eeprom_program(void *chip, uint32_t offset, const void *data, size_t length);
int fk_describe_eeprom(const struct device *store);
int fk_describe_chain(const struct device *store);
int fk_describe_flash(const struct device *store);

int fk_mount_log(const struct device *log);
int fk_format_log(const struct device *log);
int fk_mount_records(const struct device *records);
int fk_format_records(const struct device *records);

/* The steps of a log with `detect-chips`. */
int fk_mount_fitted(const struct device *log);
int fk_format_fitted(const struct device *log);

/* These write to a log's record store. */
int fk_save_protected(const struct device *log, uint32_t key, const void *value, size_t length);
int fk_save_chip_count(const struct device *log);
int fk_save_description(const struct device *log);

/* Appends to a log that is entered. */
int fk_write_group(const struct device *log, int64_t time_ms, const fk_sample_t *samples,
		   size_t count, uint64_t *seq);
int fk_write_blob(const struct device *log, int64_t time_ms, uint8_t tag, const void *data,
		  size_t length, uint64_t *seq);

/* fk_store_read_start() and fk_store_read_next(), with the exact result. */
int fk_start_reader(const struct device *log, const fk_selection_t *selection,
		    struct fk_store_reader *reader);
int fk_read_entry(struct fk_store_reader *reader, fk_entry_t *entry, fk_sample_t *samples,
		  size_t capacity);

#endif /* FLASHKEEP_STORE_H */
