/* Values by name through the C ABI. */

#include <string.h>

#include "support/check.h"
#include "support/chip.h"

static uint8_t bytes[4 * 1024];
static struct chip chip;
static fk_records_t store;

static void start(void)
{
	chip_init_eeprom(&chip, bytes, sizeof(bytes));
	CHECK_OK(fk_records_init(&store, &chip.medium, NULL, 0));
	CHECK_OK(fk_records_format(&store));
	CHECK_OK(fk_settings_save(&store, "node/rate", "60", 2));
}

static void a_setting_is_found_and_deleted(void)
{
	char value[2];
	uint32_t key;

	start();
	CHECK_OK(fk_settings_find(&store, "node/rate", &key));
	CHECK_OK(fk_records_get(&store, key, value, sizeof(value), NULL));
	CHECK(memcmp(value, "60", 2) == 0);
	CHECK_OK(fk_settings_delete(&store, "node/rate"));
	CHECK_RESULT(fk_settings_find(&store, "node/rate", &key), FK_ERR_NOT_FOUND);
}

static void a_listed_name_needs_room_for_its_terminator(void)
{
	char name[sizeof("node/rate")];
	uint32_t key = 0;

	start();
	CHECK_RESULT(fk_settings_next(&store, &key, name, sizeof(name) - 1),
		     FK_ERR_BUFFER_TOO_SMALL);
	CHECK_RESULT(fk_settings_next(&store, &key, name, sizeof(name)), FK_ERR_END);
	key = 0;
	CHECK_OK(fk_settings_next(&store, &key, name, sizeof(name)));
	CHECK(memcmp(name, "node/rate", sizeof(name)) == 0);
}

static void bad_arguments_are_refused(void)
{
	char name[1];
	uint32_t key = 0;

	start();
	CHECK_RESULT(fk_settings_save(&store, NULL, "1", 1), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_settings_save(&store, "a", NULL, 1), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_settings_save(&store, "", "1", 1), FK_ERR_INVALID_ARGUMENT);
	CHECK_RESULT(fk_settings_find(&store, "a", NULL), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_settings_delete(NULL, "a"), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_settings_next(&store, NULL, name, 1), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_settings_next(&store, &key, name, 0), FK_ERR_INVALID_ARGUMENT);
}

int main(void)
{
	RUN(a_setting_is_found_and_deleted);
	RUN(a_listed_name_needs_room_for_its_terminator);
	RUN(bad_arguments_are_refused);
	return check_summary();
}
