#include <zephyr/bluetooth/mesh.h>

/* Mesh's own headers, each of which needs those above it. */
#include "mesh/net.h"
#include "mesh/subnet.h"
#include "mesh/beacon.h"
#include "mesh/heartbeat.h"

#include "node.h"

#define SELF          1
#define IV_INDEX      7
#define HEARTBEAT_KEY 16
#define APP_KEY       5

#define STATE(format, ...) printk("state: " format "\n", ##__VA_ARGS__)

/* Sends a configuration message to the node itself. */
#define CONFIGURE(message, ...)                                                                    \
	do {                                                                                       \
		uint8_t status;                                                                    \
		MUST(bt_mesh_cfg_cli_##message(0, SELF, __VA_ARGS__, &status));                    \
		MUST(status);                                                                      \
	} while (false)

#define PLAIN_MODEL(index)                                                                         \
	BT_MESH_MODEL(0x1000 + index, BT_MESH_MODEL_NO_OPS, &publications[index], NULL)
#define PLAIN_MODELS 4

static const uint16_t net_keys[] = {0, 8, 9, HEARTBEAT_KEY};

static struct bt_mesh_cfg_cli client;
static struct bt_mesh_model_pub publications[PLAIN_MODELS];
static const struct bt_mesh_model models[] = {
	BT_MESH_MODEL_CFG_SRV,
	PLAIN_MODEL(0),
	PLAIN_MODEL(1),
	PLAIN_MODEL(2),
	PLAIN_MODEL(3),
	BT_MESH_MODEL_CFG_CLI(&client),
	BT_MESH_MODEL_PRIV_BEACON_SRV,
};
static const struct bt_mesh_elem elements[] = {BT_MESH_ELEM(0, models, BT_MESH_MODEL_NONE)};

/* A key, label or UUID, valid until the next call. */
static const uint8_t *sixteen(uint8_t byte)
{
	static uint8_t bytes[16];

	return memset(bytes, byte, sizeof(bytes));
}

void node_init(void)
{
	static const struct bt_mesh_comp composition = {.elem = elements, .elem_count = 1};
	static const uint8_t uuid[16] = {1};
	static const struct bt_mesh_prov provisioning = {.uuid = uuid};

	MUST(bt_mesh_init(&provisioning, &composition));
}

static void configure_model(uint16_t index)
{
	uint16_t id = 0x1000 + index;
	struct bt_mesh_cfg_cli_mod_pub publication = {.app_idx = APP_KEY, .ttl = 3 + index};

	CONFIGURE(mod_app_bind, SELF, APP_KEY, id);
	CONFIGURE(mod_sub_add, SELF, 0xC000 + index, id);
	for (uint8_t label = index; label < index + 2; label++) {
		publication.uuid = sixteen(0xA0 + label % CONFIG_BT_MESH_LABEL_COUNT);
		CONFIGURE(mod_sub_va_add, SELF, publication.uuid, id, &publication.addr);
	}
	CONFIGURE(mod_pub_set, SELF, id, &publication);
}

/* After a deletion, Mesh gives out no address below the deleted one. */
static void fill_database(void)
{
	for (uint16_t address = 2; address <= 7; address++) {
		struct bt_mesh_cdb_node *node =
			bt_mesh_cdb_node_alloc(sixteen(address), address, 1, 0);

		MUST(bt_mesh_cdb_node_key_import(node, sixteen(0xD0 + address)));
		bt_mesh_cdb_node_store(node);
	}
	bt_mesh_cdb_node_del(bt_mesh_cdb_node_get(6), true);
}

void node_configure(void)
{
	static const uint8_t device_key[16] = {2};
	static const struct bt_mesh_cfg_cli_hb_pub heartbeat = {
		.dst = 0xC100,
		.ttl = 4,
		.feat = BT_MESH_FEAT_RELAY | BT_MESH_FEAT_PROXY,
		.net_idx = HEARTBEAT_KEY,
	};

	MUST(bt_mesh_cdb_create(sixteen(0x10)));
	MUST(bt_mesh_provision(sixteen(0x10), 0, 0, IV_INDEX, SELF, device_key));
	for (size_t index = 1; index < ARRAY_SIZE(net_keys); index++) {
		CONFIGURE(net_key_add, net_keys[index], sixteen(0x10 + index));
	}
	CONFIGURE(app_key_add, 0, APP_KEY, sixteen(0x20));
	for (uint16_t index = 0; index < PLAIN_MODELS; index++) {
		configure_model(index);
	}
	/* With beacons on, Mesh would repair their authentication when it starts. */
	bt_mesh_beacon_set(false);
	MUST(bt_mesh_gatt_proxy_set(BT_MESH_FEATURE_DISABLED));
	MUST(bt_mesh_priv_gatt_proxy_set(BT_MESH_FEATURE_ENABLED));
	CONFIGURE(hb_pub_set, &heartbeat);
	fill_database();
}

static uint8_t label_of(const uint8_t *uuid)
{
	return uuid != NULL ? uuid[0] : 0;
}

static void print_model(uint16_t index)
{
	const struct bt_mesh_model *model = bt_mesh_model_find(elements, 0x1000 + index);

	STATE("model %u: key %u, groups %x %x %x, labels %x %x", index, model->keys[0],
	      model->groups[0], model->groups[1], model->groups[2], label_of(model->uuids[0]),
	      label_of(model->uuids[1]));
	STATE("model %u: publishes to %x, label %x, ttl %u", index, model->pub->addr,
	      label_of(model->pub->uuid), model->pub->ttl);
}

static void print_beacon(uint16_t net_key)
{
	NET_BUF_SIMPLE_DEFINE(beacon, 32);
	char digits[2 * 32 + 1];

	MUST(bt_mesh_beacon_create(bt_mesh_subnet_get(net_key), &beacon, false));
	bin2hex(beacon.data, beacon.len, digits, sizeof(digits));
	STATE("subnet %u: beacon %s", net_key, digits);
}

void node_print(void)
{
	struct bt_mesh_hb_pub heartbeat;
	uint8_t key[16];

	ARRAY_FOR_EACH_PTR(net_keys, net_key) {
		print_beacon(*net_key);
	}
	STATE("app key %u: %u", APP_KEY, bt_mesh_app_key_exists(APP_KEY));
	for (uint16_t index = 0; index < PLAIN_MODELS; index++) {
		print_model(index);
	}
	STATE("proxy %u, private proxy %u", bt_mesh_gatt_proxy_get(),
	      bt_mesh_priv_gatt_proxy_get());
	bt_mesh_hb_pub_get(&heartbeat);
	STATE("heartbeat to %x on subnet %u", heartbeat.dst, heartbeat.net_idx);
	STATE("lowest free address %u", bt_mesh_cdb.lowest_avail_addr);
	for (uint16_t address = 1; address <= 8; address++) {
		const struct bt_mesh_cdb_node *node = bt_mesh_cdb_node_get(address);

		if (node != NULL) {
			MUST(bt_mesh_cdb_node_key_export(node, key));
			STATE("node %u: key %x", address, key[0]);
		}
	}
}
