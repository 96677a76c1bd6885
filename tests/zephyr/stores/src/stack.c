/* Measures the stack that calls take, with their drivers. Kconfig.stacks rests on these limits. */

#include <zephyr/settings/settings.h>

#include "console.h"
#include "support.h"

#define SHELL_STACK_LIMIT 2048

#define PAINT  0x5A
/* Left unpainted: the stack's sentinel, and the frame of the function that paints. */
#define SPARED 64

ZTEST_SUITE(stack, NULL, NULL, format_stores, NULL, NULL);

static __noinline void measure(const char *name, void (*work)(void), size_t limit)
{
	volatile uint8_t *bottom = (uint8_t *)k_current_get()->stack_info.start + SPARED;
	volatile uint8_t *top = __builtin_frame_address(0);

	for (volatile uint8_t *byte = bottom; byte < top - SPARED; byte++) {
		*byte = PAINT;
	}
	work();
	while (*bottom == PAINT) {
		bottom++;
	}
	TC_PRINT("stack of %s: %zu bytes\n", name, (size_t)(top - bottom));
	zexpect_true((size_t)(top - bottom) <= limit);
}

static void boot(void)
{
	zassert_ok(fk_store_mount(VALUES));
	zassert_ok(fk_store_mount(READINGS));
	zassert_ok(fk_store_format(BOOKKEEPING));
	zassert_ok(fk_store_mount(OUTBOX));
}

static void append_a_lap(void)
{
	for (uint32_t number = 0; number < 1000; number++) {
		zassert_ok(append_group(OUTBOX, number, NULL));
	}
}

static void read_forwards(void)
{
	fk_selection_t selection = FK_SELECTION_ALL;

	selection.from_ms = NEW_YEAR_MS + 995 * MINUTE_MS;
	assert_groups(OUTBOX, &selection, 995, 5, 1);
}

static void read_backwards(void)
{
	fk_selection_t selection = FK_SELECTION_ALL;

	selection.latest = 5;
	selection.newest_first = true;
	assert_groups(OUTBOX, &selection, 999, 5, -1);
}

static void put_a_lap(void)
{
	for (uint32_t number = 0; number < 50; number++) {
		zassert_ok(fk_store_put(VALUES, number % 3, padding, 200 + number));
	}
}

static void save_a_lap(void)
{
	for (uint32_t number = 0; number < 50; number++) {
		zassert_ok(settings_save_one("bt/mesh/Seq", padding, 200 + number));
		if (number % 2 == 0) {
			zassert_ok(settings_delete("bt/mesh/Seq"));
		}
	}
}

static void load(void)
{
	zassert_ok(settings_load());
}

static void run_commands(void)
{
	static const char *const commands[] = {
		"fk append outbox 2025-02-01T00:00:00Z 1.5",
		"fk read outbox --latest 3",
		"fk read outbox --latest 3 --newest-first --format jsonl",
		"fk status outbox",
		"fk check outbox",
		"fk records set values 1 00",
		"fk records get values 1",
		"fk reset values confirm",
		"fk format outbox confirm",
	};

	ARRAY_FOR_EACH(commands, index) {
		zassert_ok(run(commands[index]), "%s", output);
	}
}

ZTEST(stack, test_calls_stay_within_the_documented_stack)
{
	zassert_ok(settings_subsys_init());
	measure("append", append_a_lap, CALL_STACK_LIMIT);
	measure("read", read_forwards, CALL_STACK_LIMIT);
	measure("read newest first", read_backwards, CALL_STACK_LIMIT);
	measure("put", put_a_lap, CALL_STACK_LIMIT);
	measure("settings_save_one", save_a_lap, CALL_STACK_LIMIT);
	measure("settings_load", load, CALL_STACK_LIMIT);
	measure("mount", boot, CALL_STACK_LIMIT);
	if (IS_ENABLED(CONFIG_FLASHKEEP_SHELL)) {
		measure("fk", run_commands, SHELL_STACK_LIMIT);
	}
}
