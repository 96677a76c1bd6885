#ifndef HISTORY_MODEL_H_
#define HISTORY_MODEL_H_

#include <zephyr/bluetooth/mesh.h>

#define HISTORY_MODEL_ID 0x0001

extern const struct bt_mesh_model_op history_model_ops[];

#define HISTORY_MODEL                                                                              \
	BT_MESH_MODEL_VND(CONFIG_BT_COMPANY_ID, HISTORY_MODEL_ID, history_model_ops, NULL, NULL)

#endif
