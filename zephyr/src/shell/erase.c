/* fk format, fk reset */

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

static int reset(const struct shell *sh, size_t argc, char **argv)
{
	const struct device *store = fk_shell_store(sh, FK_STORE_ANY, &argc, &argv);

	if (store == NULL || !fk_shell_confirmed(sh, &argc, argv, "all but protected records")) {
		return -EINVAL;
	}
	if (fk_store_is(store, FK_STORE_LOG)) {
		return FK_SHELL_REFUSE(sh, "this log has no factory reset; use `fk format`");
	}
	if (fk_shell_expect(sh, argc, 0, "[STORE] confirm") != 0) {
		return -EINVAL;
	}
	return report(sh, store, "reset",
		      FK_WITH_RECORDS(store, fk_records_reset(fk_config(store)->records, false)));
}

SHELL_SUBCMD_ADD((fk), format, &fk_shell_stores, "Empty a store: [STORE] confirm", format, 1, 2);
SHELL_SUBCMD_ADD((fk), reset, &fk_shell_stores,
		 "Factory reset, which keeps protected records: [STORE] [CODE] confirm\n"
		 "A log needs its reset code, and is reset with its record store.",
		 reset, 1, 3);
