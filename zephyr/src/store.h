/*
 * A store's state and lock, which all the module's files share. Internal functions return FK_ERR_*
 * values as well as errno values.
 *
 * The folders are layers above this, and each includes only those before it: devices, forward,
 * archive, services, instances, shell.
 */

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
	/* What a higher layer keeps for the attach step, or NULL. */
	const void *attachment;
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

/* Every store, logs first, then NULL. */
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

/* The result of `function(handle, ...)`, likewise. */
#define FK_CALL_LOG(store, function, ...)                                                          \
	FK_WITH_LOG(store, function(fk_config(store)->log, ##__VA_ARGS__))
#define FK_CALL_RECORDS(store, function, ...)                                                      \
	FK_WITH_RECORDS(store, function(fk_config(store)->records, ##__VA_ARGS__))

/* Narrows the store's medium, of which it may use `room` bytes from `start`, to its range. */
void fk_store_place(const struct device *store, uint32_t start, uint32_t room);

#endif /* FLASHKEEP_STORE_H */
