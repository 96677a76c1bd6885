/* The back end of Zephyr's settings subsystem. It holds no lock while a handler runs. */

#include <string.h>

#include <zephyr/logging/log.h>
#include <zephyr/settings/settings.h>

#include "store.h"

LOG_MODULE_DECLARE(flashkeep, CONFIG_FLASHKEEP_LOG_LEVEL);

static const struct device *const store = DEVICE_DT_GET(DT_CHOSEN(flashkeep_settings));

static fk_records_t *records(void)
{
	return fk_config(store)->records;
}

/* Returns the whole length of the value, however much of it fits. */
static ssize_t read_value(uint32_t key, void *data, size_t capacity)
{
	fk_record_t record;
	int result =
		FK_WITH_RECORDS(store, fk_records_read(records(), key, 0, data, capacity, &record));

	return result == 0 ? (ssize_t)record.length : fk_store_errno(result);
}

static ssize_t read_for_handler(void *key, void *data, size_t capacity)
{
	ssize_t length = read_value(*(uint32_t *)key, data, capacity);

	return length < 0 ? length : (ssize_t)MIN((size_t)length, capacity);
}

static int offer(const char *name, uint32_t key, const struct settings_load_arg *arg)
{
	if (arg != NULL && arg->subtree != NULL && !settings_name_steq(name, arg->subtree, NULL)) {
		return 0;
	}

	ssize_t length = read_value(key, NULL, 0);

	if (length == -EBADMSG) {
		LOG_ERR("setting %s is damaged", name);
	}
	if (length < 0) {
		return length == -ENOENT || length == -EBADMSG ? 0 : length;
	}
	return settings_call_set_handler(name, length, read_for_handler, &key, arg);
}

static int load(struct settings_store *backend, const struct settings_load_arg *arg)
{
	char name[CONFIG_FLASHKEEP_SETTINGS_NAME_MAX + 1];
	uint32_t key = 0;
	int result = 0;

	while (result == 0) {
		result = FK_WITH_RECORDS(store,
					 fk_settings_next(records(), &key, name, sizeof(name)));
		if (result == 0) {
			result = offer(name, key, arg);
		} else if (result == FK_ERR_BUFFER_TOO_SMALL) {
			LOG_ERR("a name exceeds CONFIG_FLASHKEEP_SETTINGS_NAME_MAX");
			result = 0;
		} else if (result == FK_ERR_DAMAGED) {
			LOG_ERR("the name of a setting is damaged");
			result = 0;
		} else if (result != FK_ERR_END) {
			/* settings_load() drops the result. */
			LOG_ERR("cannot load settings: %s", fk_strerror(result));
		}
	}
	return result == FK_ERR_END ? 0 : fk_store_errno(result);
}

/* A setting that does not exist has length 0. */
static ssize_t load_one(struct settings_store *backend, const char *name, char *data,
			size_t capacity)
{
	uint32_t key;
	int result = fk_store_enter(store, FK_STORE_RECORDS);

	if (result != 0) {
		return fk_store_errno(result);
	}
	result = fk_settings_find(records(), name, &key);

	ssize_t length = result == 0 ? read_value(key, data, capacity) : fk_store_errno(result);

	fk_store_unlock(store);
	return length == -ENOENT ? 0 : length;
}

static ssize_t value_length(struct settings_store *backend, const char *name)
{
	return load_one(backend, name, NULL, 0);
}

static int save(struct settings_store *backend, const char *name, const char *value, size_t length)
{
	if (name == NULL) {
		return -EINVAL;
	}
	if (value == NULL || length == 0) {
		return fk_store_errno(FK_WITH_RECORDS(store, fk_settings_delete(records(), name)));
	}
	if (strlen(name) > CONFIG_FLASHKEEP_SETTINGS_NAME_MAX) {
		return -ENAMETOOLONG;
	}
	return fk_store_errno(
		FK_WITH_RECORDS(store, fk_settings_save(records(), name, value, length)));
}

static void *storage(struct settings_store *backend)
{
	return (void *)store;
}

int settings_backend_init(void)
{
	static const struct settings_store_itf interface = {
		.csi_load = load,
		.csi_load_one = load_one,
		.csi_get_val_len = value_length,
		.csi_save = save,
		.csi_storage_get = storage,
	};
	static struct settings_store backend = {.cs_itf = &interface};
	int result = FK_WITH_RECORDS(store, 0);

	if (result == 0) {
		settings_src_register(&backend);
		settings_dst_register(&backend);
	}
	return fk_store_errno(result);
}
