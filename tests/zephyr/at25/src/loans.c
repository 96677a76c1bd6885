/* A log shares its lock with its record store, which holds the settings. */

#include <zephyr/settings/settings.h>

#include "chips.h"

ZTEST_SUITE(loans, NULL, NULL, start_blank, NULL, NULL);

static K_THREAD_STACK_ARRAY_DEFINE(stacks, 2, 2048);
static struct k_thread threads[2];

static void start(size_t index, k_thread_entry_t entry, const struct device *log)
{
	k_thread_create(&threads[index], stacks[index], K_THREAD_STACK_SIZEOF(stacks[0]), entry,
			(void *)log, NULL, NULL, K_PRIO_PREEMPT(1), 0, K_NO_WAIT);
}

static void save(void *unused1, void *unused2, void *unused3)
{
	zassert_ok(settings_save_one("other", "1", 1));
}

static void save_under_a_loan(void *log, void *unused1, void *unused2)
{
	fk_log_t *handle;

	zassert_ok(fk_store_lock_log(log, &handle));
	start(1, save, NULL);
	zassert_equal(k_thread_join(&threads[1], K_MSEC(50)), log == READINGS ? -EAGAIN : 0,
		      "only a loan of the settings' own lock keeps a save waiting");
	zassert_ok(settings_save_one("mine", "2", 1));
	fk_store_unlock(log);
}

ZTEST(loans, test_settings_work_under_a_lent_log)
{
	const struct device *const logs[] = {GUARDED, READINGS};

	zassert_ok(settings_subsys_init());
	ARRAY_FOR_EACH_PTR(logs, log) {
		start(0, save_under_a_loan, *log);
		zassert_ok(k_thread_join(&threads[0], K_SECONDS(1)), "deadlock");
		zassert_ok(k_thread_join(&threads[1], K_SECONDS(1)));
	}
}
