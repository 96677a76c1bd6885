/* fk format, fk reset */

#include "forward/forward.h"
#include "shell/shell.h"

static int report(const struct shell *sh, const struct device *store, const char *done, int result)
{
	if (result == 0) {
		shell_print(sh, "%s: %s", store->name, done);
	}
	return fk_shell_fail(sh, result);
}

static int format(const struct shell *sh, size_t argc, char **argv)
{
	const struct device *store = fk_shell_store(sh, FK_STORE_ANY, &argc, &argv);

	if (store == NULL || !fk_shell_confirmed(sh, &argc, argv, "all that the store holds") ||
	    fk_shell_expect(sh, argc, 0, "[STORE] confirm") != 0) {
		return -EINVAL;
	}
	return report(sh, store, "formatted", fk_store_wipe(store));
}

static int reset_records(const struct device *store)
{
	/* A logger that keeps its state here has to start again. */
	fk_data(store)->emptied = true;
	return fk_records_reset(fk_config(store)->records, false);
}

static int reset(const struct shell *sh, size_t argc, char **argv)
{
	const struct device *store = fk_shell_store(sh, FK_STORE_ANY, &argc, &argv);

	if (store == NULL || !fk_shell_confirmed(sh, &argc, argv, "all but protected records")) {
		return -EINVAL;
	}
	if (fk_has_logger(store) && fk_config(store)->forward->config.reset_code != NULL) {
		if (fk_shell_expect(sh, argc, 1, "[STORE] CODE confirm") != 0) {
			return -EINVAL;
		}
		return report(sh, store, "reset",
			      FK_CALL_LOGGER(store, fk_logger_factory_reset, argv[0]));
	}
	if (fk_store_is(store, FK_STORE_LOG)) {
		return FK_SHELL_REFUSE(sh, "this log has no factory reset; use `fk format`");
	}
	if (fk_shell_expect(sh, argc, 0, "[STORE] confirm") != 0) {
		return -EINVAL;
	}
	return report(sh, store, "reset", FK_WITH_RECORDS(store, reset_records(store)));
}

SHELL_SUBCMD_ADD((fk), format, &fk_shell_stores, "Empty a store: [STORE] confirm", format, 1, 2);
SHELL_SUBCMD_ADD((fk), reset, &fk_shell_stores,
		 "Factory reset, which keeps protected records: [STORE] [CODE] confirm\n"
		 "A log needs its reset code, and is reset with its record store.",
		 reset, 1, 3);
