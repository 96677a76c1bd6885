#include "node.h"

#include "../../../../zephyr/src/store.h"

void make_blank(const struct device *store)
{
	const fk_medium_t *medium = &fk_data(store)->medium;

	zassert_ok(medium->erase(medium->context, medium->offset, medium->geometry.size));
}

void start_afresh(void *fixture)
{
	for (const struct device *const *store = fk_stores; *store != NULL; store++) {
		make_blank(*store);
	}
	zassert_ok(fk_store_mount(DEVICE_DT_GET(DT_NODELABEL(ledger))));
	zassert_ok(fk_store_mount(EVENTS));
	zassert_ok(fk_store_mount(PLAIN));
	reboot();
}

void check_stack(size_t limit)
{
	size_t unused;

	if (!IS_ENABLED(CONFIG_ARCH_POSIX)) {
		zassert_ok(k_thread_stack_space_get(k_current_get(), &unused));
		TC_PRINT("stack: %zu bytes\n", CONFIG_ZTEST_STACK_SIZE - unused);
		zexpect_true(CONFIG_ZTEST_STACK_SIZE - unused <= limit);
	}
}

void reboot(void)
{
	zassert_ok(fk_store_mount(BOOKKEEPING));
	zassert_ok(fk_store_mount(OUTBOX));
}

int append_hour(const struct device *log, int hour)
{
	const fk_sample_t level = {FK_CHANNEL(0, 1), hour};

	return fk_store_append(log, HOUR(hour), &level, 1, NULL);
}

void append_hours(int first, int end)
{
	for (int hour = first; hour < end; hour++) {
		zassert_ok(append_hour(OUTBOX, hour));
	}
}

int fill_outbox(void)
{
	int hour = 0;

	while (hour < 9000 && append_hour(OUTBOX, hour) == 0) {
		hour++;
	}
	zassert_equal(append_hour(OUTBOX, hour), -ENOSPC);
	return hour;
}
