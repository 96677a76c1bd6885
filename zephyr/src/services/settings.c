/* The back end of Zephyr's settings subsystem. It holds no store while a handler runs. */

#include <string.h>

#include <zephyr/logging/log.h>
#include <zephyr/settings/settings.h>

#include "services/settings_order.h"
#include "store.h"

LOG_MODULE_DECLARE(flashkeep, CONFIG_FLASHKEEP_LOG_LEVEL);

#define ATTEMPTS         3
/* Giving up on the list of names loses all that follow. */
#define LISTING_ATTEMPTS 10
#define PAUSE_MS         10

/* The result of `call`, which is made again after an I/O error. */
#define RETRIED(attempts, call)                                                                    \
	({                                                                                         \
		int left = attempts, outcome;                                                      \
		while ((outcome = FK_WITH_RECORDS(store, call)) == FK_ERR_IO && --left > 0) {      \
			k_msleep(PAUSE_MS);                                                        \
		}                                                                                  \
		outcome;                                                                           \
	})

struct setting {
	const char *name;
	uint32_t key;
};

static const struct device *const store = DEVICE_DT_GET(DT_CHOSEN(flashkeep_settings));

/* Zephyr drops the result of a load, so it is kept here until the application asks. */
static atomic_t unheard_error;

static fk_records_t *records(void)
{
	return fk_config(store)->records;
}

int fk_store_settings_error(void)
{
	return atomic_clear(&unheard_error);
}

/* Notes a result that costs a setting, and returns its errno. */
static int note(const char *name, int result)
{
	int error = fk_store_errno(result);

	if (result != 0 && result != FK_ERR_NOT_FOUND) {
		LOG_ERR("cannot load %s: %s", name, fk_strerror(result));
		if (atomic_get(&unheard_error) != -EIO) {
			atomic_set(&unheard_error, error);
		}
	}
	return error;
}

static int find(struct setting *setting)
{
	return note(setting->name,
		    RETRIED(ATTEMPTS, fk_settings_find(records(), setting->name, &setting->key)));
}

/* Returns the whole length of the value, however much of it fits. */
static ssize_t read_value(const struct setting *setting, void *data, size_t capacity)
{
	fk_record_t record;
	int result = RETRIED(ATTEMPTS,
			     fk_records_read(records(), setting->key, 0, data, capacity, &record));

	return result == 0 ? (ssize_t)record.length : note(setting->name, result);
}

static ssize_t read_for_handler(void *setting, void *data, size_t capacity)
{
	ssize_t length = read_value(setting, data, capacity);

	return length < 0 ? length : (ssize_t)MIN((size_t)length, capacity);
}

/* Looks the name up if `key` is 0. Returns what the handler does, which ends a load unless 0. */
static int offer(const char *name, uint32_t key, const struct settings_load_arg *arg)
{
	struct setting setting = {name, key};

	if ((arg != NULL && arg->subtree != NULL &&
	     !settings_name_steq(name, arg->subtree, NULL)) ||
	    (key == 0 && find(&setting) != 0)) {
		return 0;
	}

	ssize_t length = read_value(&setting, NULL, 0);

	return length < 0
		       ? 0
		       : settings_call_set_handler(name, length, read_for_handler, &setting, arg);
}

/* Not inlined, so that a load by name goes without the buffer. */
static __noinline int sweep(const struct settings_load_arg *arg)
{
	char name[CONFIG_FLASHKEEP_SETTINGS_NAME_MAX + 1];
	uint32_t key = 0;
	int stop = 0;

	while (stop == 0) {
		int result = RETRIED(LISTING_ATTEMPTS,
				     fk_settings_next(records(), &key, name, sizeof(name)));

		if (result == FK_ERR_END) {
			break;
		}
		if (result == 0) {
			stop = fk_is_ordered(name) ? 0 : offer(name, key, arg);
		} else if (result == FK_ERR_BUFFER_TOO_SMALL || result == FK_ERR_DAMAGED) {
			note("a name", result);
		} else {
			stop = note("the settings", result);
		}
	}
	return stop;
}

/* Secure storage reads each key as a subtree, PREFIX/CALLER/ID, which would cost a sweep. */
static bool is_secure_entry(const char *subtree)
{
#ifdef CONFIG_SECURE_STORAGE_ITS_STORE_SETTINGS_PREFIX
	const char *prefix = CONFIG_SECURE_STORAGE_ITS_STORE_SETTINGS_PREFIX;
	size_t length = strlen(prefix);

	return subtree != NULL && length > 0 && strncmp(subtree, prefix, length) == 0 &&
	       strchr(&subtree[length], '/') != NULL;
#else
	return false;
#endif
}

static int load(struct settings_store *backend, const struct settings_load_arg *arg)
{
	char buffer[FK_ORDERED_NAME_SIZE];
	int stop = 0;

	if (arg != NULL && is_secure_entry(arg->subtree)) {
		return offer(arg->subtree, 0, arg);
	}
	for (size_t step = 0; stop == 0 && step < FK_LOAD_STEPS; step++) {
		const char *name = fk_load_step(step, buffer);

		stop = name != NULL ? offer(name, 0, arg) : sweep(arg);
	}
	return stop;
}

/* A setting that does not exist has length 0. */
static ssize_t load_one(struct settings_store *backend, const char *name, char *data,
			size_t capacity)
{
	struct setting setting = {.name = name};
	ssize_t length = find(&setting);

	if (length == 0) {
		length = read_value(&setting, data, capacity);
	}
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
	int result = RETRIED(ATTEMPTS, 0);

	if (result == 0) {
		settings_src_register(&backend);
		settings_dst_register(&backend);
	}
	return note("the settings", result);
}
