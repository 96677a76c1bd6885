/* An ordinary mesh node: it keeps its state through Zephyr's settings. */

#include <flashkeep/zephyr.h>
#include <zephyr/bluetooth/bluetooth.h>
#include <zephyr/drivers/hwinfo.h>
#include <zephyr/logging/log.h>
#include <zephyr/settings/settings.h>

#include "history_model.h"
#include "mesh.h"

LOG_MODULE_DECLARE(mesh_node, LOG_LEVEL_INF);

#define BEARERS (BT_MESH_PROV_ADV | BT_MESH_PROV_GATT)

static struct bt_mesh_health_srv health;
BT_MESH_HEALTH_PUB_DEFINE(health_publication, 0);

static const struct bt_mesh_model models[] = {
	BT_MESH_MODEL_CFG_SRV,
	BT_MESH_MODEL_HEALTH_SRV(&health, &health_publication),
};
static const struct bt_mesh_model vendor_models[] = {HISTORY_MODEL};
static const struct bt_mesh_elem elements[] = {BT_MESH_ELEM(0, models, vendor_models)};
static const struct bt_mesh_comp composition = {
	.cid = CONFIG_BT_COMPANY_ID,
	.elem = elements,
	.elem_count = ARRAY_SIZE(elements),
};

static void joined(uint16_t net_index, uint16_t address)
{
	LOG_INF("provisioned as 0x%04x", address);
}

static void await_provisioner(void)
{
	int result = bt_mesh_prov_enable(BEARERS);

	if (result == 0) {
		LOG_INF("waiting for a provisioner");
	} else {
		LOG_ERR("cannot accept a provisioner: %d", result);
	}
}

static uint8_t uuid[16];
static const struct bt_mesh_prov provisioning = {
	.uuid = uuid,
	.complete = joined,
	.reset = await_provisioner,
};

/* Mesh starts at the commit, and must not without its sequence number. */
static int load_settings(void)
{
	/* With no callback, this is settings_load() without the commit. */
	settings_load_subtree_direct(NULL, NULL, NULL);
	return fk_store_settings_error() == -EIO ? -EIO : settings_commit();
}

int mesh_start(void)
{
	int result = hwinfo_get_device_id(uuid, sizeof(uuid));

	if (result >= 0) {
		result = bt_enable(NULL);
	}
	if (result == 0) {
		result = bt_mesh_init(&provisioning, &composition);
	}
	if (result == 0) {
		result = load_settings();
	}
	if (result == 0 && !bt_mesh_is_provisioned()) {
		await_provisioner();
	}
	return result;
}
