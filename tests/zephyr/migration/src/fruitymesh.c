/* FruityMesh records move from a flash partition at boot. */

#include <string.h>

#include <zephyr/init.h>
#include <zephyr/storage/flash_map.h>
#include <zephyr/ztest.h>

#include <flashkeep/zephyr_legacy.h>

#define KEY_BASE 0x100
#define LIVE     0x9F
#define IMMORTAL 0x9E

struct old_record {
	uint8_t checksum;
	uint8_t flags;
	uint16_t size;
	uint16_t id;
	uint16_t version;
	char value[4];
};

static const struct device *const mesh_state = DEVICE_DT_GET(DT_NODELABEL(mesh_state));

static struct old_record old_record(uint16_t id, uint16_t version, uint8_t flags, const char *value)
{
	struct old_record record = {0, flags, sizeof(record), id, version, ""};
	const uint8_t *bytes = (const uint8_t *)&record;

	memcpy(record.value, value, sizeof(record.value));
	for (size_t index = offsetof(struct old_record, size); index < sizeof(record); index++) {
		uint32_t sum = 2 * record.checksum + bytes[index];

		record.checksum = (sum & 0xFF) + (sum >> 8);
	}
	return record;
}

/* Leaves what the old firmware would have, before the migration runs. */
static int write_old_store(void)
{
	const struct {
		uint8_t header[4];
		struct old_record records[3];
	} page = {
		{0x71, 0xAC, 1, 0},
		{old_record(1, 1, LIVE, "old"), old_record(2, 1, IMMORTAL, "key"),
		 old_record(1, 2, LIVE, "new")},
	};
	const struct flash_area *area;

	return flash_area_open(DT_FIXED_PARTITION_ID(DT_NODELABEL(slot1_partition)), &area) ||
	       flash_area_erase(area, 0, 8192) || flash_area_write(area, 0, &page, sizeof(page));
}

SYS_INIT(write_old_store, POST_KERNEL, CONFIG_FLASHKEEP_INIT_PRIORITY);

static void assert_record(uint32_t id, const char *expected, bool is_protected)
{
	fk_record_t record;
	char value[4];

	zassert_ok(fk_store_get(mesh_state, KEY_BASE + id, value, sizeof(value), &record));
	zassert_str_equal(value, expected);
	zassert_equal(record.is_protected, is_protected);
}

ZTEST(migration, test_records_have_moved_at_boot_and_do_not_move_again)
{
	fk_migration_report_t report;

	assert_record(1, "new", false);
	assert_record(2, "key", true);

	zassert_ok(fk_store_delete(mesh_state, KEY_BASE + 1));
	zassert_ok(fk_store_migrate(DEVICE_DT_GET(DT_NODELABEL(fruitymesh)), &report));
	zassert_equal(report.items, 2);
	zassert_equal(fk_store_get(mesh_state, KEY_BASE + 1, NULL, 0, NULL), -ENOENT);
}
