/* The `fk` command itself, and finding stores by name. */

#include "shell/shell.h"

static const struct device *nth_store(enum fk_store_kind kind, size_t index)
{
	for (const struct device *const *store = fk_stores; *store != NULL; store++) {
		if (fk_store_is(*store, kind) && index-- == 0) {
			return *store;
		}
	}
	return NULL;
}

static const struct device *named_store(const char *name)
{
	const struct device *const *store = fk_stores;

	while (*store != NULL && strcmp((*store)->name, name) != 0) {
		store++;
	}
	return *store;
}

/* SHELL_DYNAMIC_CMD_CREATE() would hide the set from other files. */
#define STORE_NAMES(set, kind)                                                                     \
	static void set##_get(size_t index, struct shell_static_entry *entry)                      \
	{                                                                                          \
		const struct device *store = nth_store(kind, index);                               \
                                                                                                   \
		*entry = (struct shell_static_entry){.syntax = store ? store->name : NULL};        \
	}                                                                                          \
	const TYPE_SECTION_ITERABLE(union shell_cmd_entry, set, shell_dynamic_subcmds,             \
				    set) = {.dynamic_get = set##_get}

STORE_NAMES(fk_shell_logs, FK_STORE_LOG);
STORE_NAMES(fk_shell_record_stores, FK_STORE_RECORDS);
STORE_NAMES(fk_shell_stores, FK_STORE_ANY);

static const char *kind_name(enum fk_store_kind kind)
{
	return kind == FK_STORE_LOG ? "log" : kind == FK_STORE_RECORDS ? "record store" : "store";
}

const struct device *fk_shell_store(const struct shell *sh, enum fk_store_kind kind, size_t *argc,
				    char ***argv)
{
	const struct device *store = *argc > 1 ? named_store((*argv)[1]) : NULL;
	size_t taken = store != NULL ? 2 : 1;

	*argc -= taken;
	*argv += taken;
	if (store == NULL && nth_store(kind, 1) == NULL) {
		store = nth_store(kind, 0);
	}
	if (!fk_store_is(store, kind)) {
		shell_error(sh, "error: name a %s; `fk` lists them", kind_name(kind));
		return NULL;
	}
	return store;
}

int fk_shell_each_store(const struct shell *sh, size_t argc, char **argv,
			int (*visit)(const struct shell *sh, const struct device *store))
{
	int first_error = 0;

	if (argc > 1) {
		const struct device *store = named_store(argv[1]);

		if (store == NULL || argc > 2) {
			return FK_SHELL_REFUSE(sh, "no store is called %s", argv[argc - 1]);
		}
		return visit(sh, store);
	}
	for (const struct device *const *store = fk_stores; *store != NULL; store++) {
		int result = visit(sh, *store);

		first_error = first_error != 0 ? first_error : result;
	}
	return first_error;
}

static int list_store(const struct shell *sh, const struct device *store)
{
	const struct fk_store_config *config = fk_config(store);
	int result = FK_WITH_STORE(store, FK_STORE_ANY, 0);
	const struct device *chip = config->flash ? config->flash : config->chips[0].context;

	shell_print(sh, "%-16s %-8s %9" PRIu32 " bytes on %s: %s", store->name,
		    fk_store_is(store, FK_STORE_LOG) ? "log" : "records",
		    fk_data(store)->medium.geometry.size, chip->name,
		    result == 0 ? "mounted" : fk_strerror(result));
	return 0;
}

static int list_stores(const struct shell *sh, size_t argc, char **argv)
{
	if (argc > 1) {
		return FK_SHELL_REFUSE(sh, "no command is called %s; see `fk -h`", argv[1]);
	}
	return fk_shell_each_store(sh, argc, argv, list_store);
}

SHELL_SUBCMD_SET_CREATE(fk_commands, (fk));
SHELL_CMD_REGISTER(fk, &fk_commands,
		   "flashkeep storage. Alone, lists the stores.\n"
		   "STORE may be left out if there is one of its kind.\n"
		   "TIME is ISO 8601 or Unix seconds.",
		   list_stores);

static K_MUTEX_DEFINE(reader_lock);

struct fk_store_reader *fk_shell_borrow_reader(void)
{
	static struct fk_store_reader reader;

	k_mutex_lock(&reader_lock, K_FOREVER);
	return &reader;
}

void fk_shell_return_reader(void)
{
	k_mutex_unlock(&reader_lock);
}
