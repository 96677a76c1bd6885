/* Zephyr's settings API on the store `values`. */

#include <zephyr/settings/settings.h>

#include "support.h"

/* These have the same hash. */
#define TWIN_1 "app/a8746-k"
#define TWIN_2 "app/60b6c"
#define TWIN_3 "app/81f50-k"

static struct {
	uint32_t interval;
	uint32_t sets;
	uint32_t commits;
} node;

static int set(const char *name, size_t length, settings_read_cb read, void *source)
{
	node.sets++;
	if (!settings_name_steq(name, "interval", NULL)) {
		return -ENOENT;
	}
	return read(source, &node.interval, sizeof(node.interval)) < 0 ? -EIO : 0;
}

static int commit(void)
{
	node.commits++;
	return 0;
}

static int export(int (*save)(const char *name, const void *value, size_t length))
{
	return save("node/interval", &node.interval, sizeof(node.interval));
}

SETTINGS_STATIC_HANDLER_DEFINE(node, "node", NULL, set, commit, export);

static void before(void *fixture)
{
	format_stores(fixture);
	memset(&node, 0, sizeof(node));
	zassert_ok(settings_subsys_init());
}

ZTEST_SUITE(settings, NULL, NULL, before, NULL, NULL);

static int save_number(const char *name, uint32_t number)
{
	return settings_save_one(name, &number, sizeof(number));
}

static int add_to_sum(const char *name, size_t length, settings_read_cb read, void *source,
		      void *sum)
{
	uint32_t number[2];

	zassert_equal(length, sizeof(number[0]));
	zassert_equal(read(source, number, sizeof(number)), sizeof(number[0]));
	*(uint32_t *)sum += number[0];
	return 0;
}

/* The tests save different powers of two, so this tells which were loaded, and how often. */
static uint32_t sum_after_restart(const char *subtree)
{
	uint32_t sum = 0;

	zassert_ok(fk_store_mount(VALUES));
	zassert_ok(settings_load_subtree_direct(subtree, add_to_sum, &sum));
	return sum;
}

ZTEST(settings, test_a_handler_gets_only_the_newest_value)
{
	for (node.interval = 1; node.interval <= 20; node.interval++) {
		zassert_ok(settings_save());
	}
	zassert_ok(fk_store_mount(VALUES));
	zassert_ok(settings_load());
	zassert_true(node.interval == 20 && node.sets == 1 && node.commits == 1);
}

ZTEST(settings, test_subtrees)
{
	zassert_ok(save_number("bt", 1));
	zassert_ok(save_number("bt/mesh/Seq", 2));
	zassert_ok(save_number("bt/mesh/RPL/1", 4));
	zassert_ok(save_number("bt/meshy", 8));
	zassert_ok(save_number("btx", 16));
	zassert_equal(sum_after_restart(NULL), 31);
	zassert_equal(sum_after_restart("bt"), 15);
	zassert_equal(sum_after_restart("bt/mesh"), 6);
	zassert_equal(sum_after_restart("b"), 0);
}

ZTEST(settings, test_deletes)
{
	fk_records_status_t status;

	zassert_ok(save_number("a", 1));
	zassert_ok(save_number("a/b", 2));
	zassert_ok(settings_delete("a"));
	zassert_ok(settings_delete("never/saved"));
	zassert_equal(sum_after_restart(NULL), 2);
	zassert_ok(settings_save_one("a/b", "", 0));
	zassert_equal(sum_after_restart(NULL), 0);
	zassert_ok(fk_store_records_status(VALUES, &status));
	zassert_equal(status.records, 0);
}

ZTEST(settings, test_one_value_and_its_length)
{
	char value[4] = "";

	zassert_ok(settings_save_one("text", "abcdef", 6));
	zassert_equal(settings_get_val_len("text"), 6);
	zassert_equal(settings_load_one("text", value, 3), 6);
	zassert_str_equal(value, "abc");
	zassert_equal(settings_get_val_len("tex"), 0);
	zassert_equal(settings_load_one("text/more", value, 3), 0);
}

ZTEST(settings, test_long_names)
{
	char name[CONFIG_FLASHKEEP_SETTINGS_NAME_MAX + 2] = "";

	memset(name, 'n', sizeof(name) - 1);
	zassert_equal(save_number(name, 1), -ENAMETOOLONG);
	zassert_ok(save_number(&name[1], 2));
	zassert_ok(save_number(&name[2], 4));
	zassert_equal(sum_after_restart(&name[1]), 2);

	/* As firmware with a higher limit would leave it. */
	fk_records_t *records;

	zassert_ok(fk_store_lock_records(VALUES, &records));
	zassert_ok(fk_settings_save(records, name, "long", 4));
	fk_store_unlock(VALUES);
	zassert_equal(sum_after_restart(NULL), 6);
}

ZTEST(settings, test_names_whose_hashes_collide)
{
	uint32_t keys[2];
	fk_records_t *records;

	zassert_ok(save_number(TWIN_1, 1));
	zassert_ok(save_number(TWIN_2, 2));
	zassert_ok(save_number(TWIN_3, 4));
	zassert_ok(fk_store_lock_records(VALUES, &records));
	zassert_ok(fk_settings_find(records, TWIN_1, &keys[0]));
	zassert_ok(fk_settings_find(records, TWIN_3, &keys[1]));
	fk_store_unlock(VALUES);
	zassert_equal(keys[1], keys[0] + 2, "the names are meant to share a bucket");

	zassert_ok(settings_delete(TWIN_1));
	zassert_ok(save_number(TWIN_3, 8));
	zassert_equal(sum_after_restart(NULL), 10);
	zassert_equal(sum_after_restart(TWIN_3), 8);
	zassert_equal(settings_get_val_len(TWIN_1), 0);
}

static int save_anew(const char *name, size_t length, settings_read_cb read, void *source,
		     void *calls)
{
	++*(int *)calls;
	zassert_ok(settings_delete(name));
	return save_number(name, 4);
}

ZTEST(settings, test_a_handler_may_delete_and_save_while_it_is_loaded)
{
	int calls = 0;

	zassert_ok(save_number("one", 1));
	zassert_ok(save_number("two", 2));
	zassert_ok(settings_load_subtree_direct(NULL, save_anew, &calls));
	zassert_equal(calls, 2);
	zassert_equal(sum_after_restart(NULL), 8);
}

static const char *long_name(uint32_t number)
{
	static char name[101];

	snprintk(name, sizeof(name), "%0100u", number);
	return name;
}

ZTEST(settings, test_a_full_store_refuses_new_names_only)
{
	uint32_t count = 0;
	uint32_t key = 0;
	int result;

	/* Large records take most of the room sooner than names would. */
	while (fk_store_put(VALUES, key, padding, sizeof(padding)) == 0) {
		key++;
	}
	zassert_ok(fk_store_delete(VALUES, 0));
	while ((result = save_number(long_name(count), 1)) == 0) {
		count++;
	}
	zassert_equal(result, -ENOSPC);
	zassert_ok(save_number(long_name(0), 3));
	zassert_ok(settings_delete(long_name(1)));
	zassert_equal(sum_after_restart(NULL), count + 1);
}

ZTEST(settings, test_the_store_is_shared_with_plain_records)
{
	void *storage;

	zassert_ok(settings_storage_get(&storage));
	zassert_equal_ptr(storage, VALUES);
	zassert_ok(fk_store_put(VALUES, 1, "text", 4));
	zassert_ok(save_number("number", 1));
	zassert_equal(sum_after_restart(NULL), 1);
}
