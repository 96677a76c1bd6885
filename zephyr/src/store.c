/* Locking, mounting and formatting, for both kinds of store. */

#include <zephyr/logging/log.h>

#include "store.h"

LOG_MODULE_REGISTER(flashkeep, CONFIG_FLASHKEEP_LOG_LEVEL);

const uint8_t fk_store_kinds[FK_STORE_ANY];

bool fk_store_is(const struct device *store, enum fk_store_kind kind)
{
	return store != NULL && (store->api == &fk_store_kinds[kind & FK_STORE_LOG] ||
				 store->api == &fk_store_kinds[kind & FK_STORE_RECORDS]);
}

int fk_store_errno(int result)
{
	return fk_to_errno(result);
}

void fk_store_place(const struct device *store, uint32_t start, uint32_t room)
{
	const struct fk_store_config *config = fk_config(store);
	fk_medium_t *medium = &fk_data(store)->medium;
	uint32_t rest = room > config->offset ? room - config->offset : 0;

	medium->offset = start + config->offset;
	medium->geometry.size =
		config->size != 0 ? config->size : rest & ~(medium->geometry.block_size - 1);
}

static int refusal(const struct device *store, enum fk_store_kind kind)
{
	return !fk_store_is(store, kind) ? -ENODEV : k_is_in_isr() ? -EWOULDBLOCK : 0;
}

static int lock(const struct device *store, enum fk_store_kind kind)
{
	int result = refusal(store, kind);

	return result != 0 ? result : k_mutex_lock(fk_config(store)->lock, K_FOREVER);
}

int fk_store_leave(const struct device *store, int result)
{
	k_mutex_unlock(fk_config(store)->lock);
	return result;
}

/* From subsys/settings/src/settings_priv.h. */
void settings_lock_take(void);
void settings_lock_release(void);

/* Zephyr takes its settings lock before the store's, so a loan has to keep that order. */
#define SHARES_SETTINGS_LOCK(store)                                                                \
	COND_CODE_1(CONFIG_FLASHKEEP_SETTINGS,                                                     \
		    (fk_config(store)->lock ==                                                     \
		     fk_config(DEVICE_DT_GET(DT_CHOSEN(flashkeep_settings)))->lock),               \
		    (false))

int fk_store_lend(const struct device *store, enum fk_store_kind kind, const void *handle)
{
	int result = handle != NULL ? refusal(store, kind) : FK_ERR_BAD_POINTER;

	if (result != 0) {
		return result;
	}
	if (SHARES_SETTINGS_LOCK(store)) {
		settings_lock_take();
	}
	result = fk_store_enter(store, kind);
	if (SHARES_SETTINGS_LOCK(store) && result != 0) {
		settings_lock_release();
	}
	return result;
}

void fk_store_unlock(const struct device *store)
{
	fk_store_leave(store, 0);
	if (SHARES_SETTINGS_LOCK(store)) {
		settings_lock_release();
	}
}

static int format(const struct device *store)
{
	struct fk_store_data *data = fk_data(store);
	int result = fk_config(store)->steps.format(store);

	data->mounted = result == 0;
	data->attached = false;
	data->emptied = true;
	return result;
}

static int mount(const struct device *store)
{
	const struct fk_store_config *config = fk_config(store);
	struct fk_store_data *data = fk_data(store);
	int result;

	data->mounted = false;
	data->attached = false;
	result = config->steps.mount(store);
	if (result == FK_ERR_BLANK && config->auto_format) {
		LOG_INF("%s: formatting the blank medium", store->name);
		result = format(store);
	}
	if (result != 0) {
		LOG_ERR("%s: cannot mount: %s", store->name, fk_strerror(result));
	}
	data->mounted = result == 0;
	return result;
}

static int attach(const struct device *store)
{
	const struct fk_store_config *config = fk_config(store);
	struct fk_store_data *data = fk_data(store);

	if (!(FK_STORE_KINDS_IN_USE & FK_STORE_LOG) || config->steps.attach == NULL) {
		return 0;
	}

	struct fk_store_data *records = fk_data(config->record_store);

	if (data->attached && !records->emptied) {
		return 0;
	}

	int result = config->steps.attach(store);

	data->attached = result == 0;
	records->emptied = false;
	return result;
}

int fk_store_enter(const struct device *store, enum fk_store_kind kind)
{
	int result = lock(store, kind);

	if (result != 0) {
		return result;
	}
	if (!fk_data(store)->mounted) {
		result = mount(store);
	}
	if (result == 0) {
		result = attach(store);
	}
	return result == 0 ? 0 : fk_store_leave(store, result);
}

/* Mounts or formats. */
static int restart(const struct device *store, int (*step)(const struct device *store))
{
	int result = lock(store, FK_STORE_ANY);

	if (result != 0) {
		return result;
	}
	result = step(store);
	return fk_store_leave(store, result == 0 ? attach(store) : result);
}

int fk_store_wipe(const struct device *store)
{
	return restart(store, format);
}

int fk_store_format(const struct device *store)
{
	return fk_store_errno(fk_store_wipe(store));
}

int fk_store_mount(const struct device *store)
{
	return fk_store_errno(restart(store, mount));
}

int fk_store_boot(const struct device *store)
{
	/* A device that fails here never becomes ready, but a store can be formatted or recover. */
	if (fk_store_enter(store, FK_STORE_ANY) == 0) {
		fk_store_leave(store, 0);
	}
	return 0;
}
