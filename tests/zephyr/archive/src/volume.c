#include <zephyr/fs/fs.h>
#include <zephyr/fs/littlefs.h>
#include <zephyr/storage/flash_map.h>
#include <zephyr/sys/byteorder.h>

#include "volume.h"

#define STACK_LIMIT 5632

FS_LITTLEFS_DECLARE_DEFAULT_CONFIG(inner);
FS_LITTLEFS_DECLARE_DEFAULT_CONFIG(outer);

#define VOLUME(name, point)                                                                        \
	{                                                                                          \
		.type = FS_LITTLEFS, .mnt_point = point, .fs_data = &name,                         \
		.storage_dev = (void *)FIXED_PARTITION_ID(name##_partition)                        \
	}

static struct fs_mount_t volumes[] = {VOLUME(inner, "/lfs"), VOLUME(outer, "/lfs2")};
static struct lfs_config driver;
static unsigned int programs_left;
static bool armed, tears, dead;
/* ztest runs a suite's `before` on the test's thread, but not its `after`. */
static k_tid_t test_thread;

fk_archive_t archive;

static int program(const struct lfs_config *config, lfs_block_t block, lfs_off_t offset,
		   const void *data, lfs_size_t size)
{
	if (dead) {
		return LFS_ERR_IO;
	}
	dead = armed && programs_left-- == 0;

	int result = driver.prog(config, block, offset, data, dead && tears ? size / 2 : size);

	return dead ? LFS_ERR_IO : result;
}

static int erase(const struct lfs_config *config, lfs_block_t block)
{
	return dead ? LFS_ERR_IO : driver.erase(config, block);
}

void cut_after(unsigned int programs, bool torn)
{
	programs_left = programs;
	tears = torn;
	armed = true;
}

static void boot(bool blank)
{
	armed = dead = false;
	ARRAY_FOR_EACH_PTR(volumes, volume) {
		struct lfs_config *config = &((struct fs_littlefs *)volume->fs_data)->cfg;
		const struct flash_area *area;

		/* It fails only before the first test. */
		fs_unmount(volume);
		if (blank) {
			zassert_ok(flash_area_open((uintptr_t)volume->storage_dev, &area));
			zassert_ok(flash_area_erase(area, 0, area->fa_size));
		}
		volume->flags = blank ? 0 : FS_MOUNT_FLAG_NO_FORMAT;
		zassert_ok(fs_mount(volume));
		driver = *config;
		config->prog = program;
		config->erase = erase;
	}
	zassert_ok(fk_store_archive_init(&archive, DATABASE, "40045", "levels"));
}

bool reboot(void)
{
	bool was_dead = dead;

	boot(false);
	zassert_ok(fk_store_mount(READINGS));
	return was_dead;
}

void start_afresh(void *fixture)
{
	static const fk_archive_description_t description = {
		.id = FK_ARCHIVE_ID_TIMESTAMP,
		.product = "Air monitor",
	};

	test_thread = k_current_get();
	boot(true);
	zassert_ok(fk_store_format(DEVICE_DT_GET(DT_NODELABEL(cursors))));
	zassert_ok(fk_store_format(READINGS));
	zassert_ok(fk_store_archive_create(&archive, &description));
}

void check_stack(void *fixture)
{
	size_t unused;

	/* native_sim runs its threads on the host's stacks. */
	if (!IS_ENABLED(CONFIG_ARCH_POSIX)) {
		zassert_ok(k_thread_stack_space_get(test_thread, &unused));
		TC_PRINT("stack: %zu bytes\n", CONFIG_ZTEST_STACK_SIZE - unused);
		zassert_true(CONFIG_ZTEST_STACK_SIZE - unused <= STACK_LIMIT);
	}
}

int insert(int64_t time_ms, uint32_t value)
{
	uint8_t payload[5] = {0xCE};

	sys_put_be32(value, &payload[1]);
	return fk_store_archive_insert(&archive, time_ms, 0, payload, sizeof(payload));
}

size_t read_values(const char *database, uint32_t *values, size_t capacity)
{
	static fk_archive_reader_t reader;
	static uint8_t payload[2000];
	fk_archive_item_t item;
	size_t count = 0;
	int result;

	zassert_ok(fk_store_archive_select(&reader, database, "40045", "levels", 0, INT64_MAX));
	while ((result = fk_store_archive_next(&reader, payload, sizeof(payload), &item)) == 0) {
		zassert_ok(item.damage);
		zassert_true(count < capacity);
		values[count++] = sys_get_be32(&payload[item.length - 4]);
	}
	zassert_equal(result, -ENODATA);
	return count;
}

void assert_counts_up(const char *database, uint32_t first, size_t count)
{
	static uint32_t values[400];

	zassert_equal(read_values(database, values, ARRAY_SIZE(values)), count);
	for (size_t index = 0; index < count; index++) {
		zassert_equal(values[index], first + index);
	}
}
