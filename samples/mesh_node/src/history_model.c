/* A vendor model that serves the log, one compressed packet a request. The README has the bytes. */

#include <flashkeep/zephyr_forward.h>
#include <zephyr/logging/log.h>

#include "history_model.h"

LOG_MODULE_DECLARE(mesh_node, LOG_LEVEL_INF);

#define HISTORY_GET    BT_MESH_MODEL_OP_3(0x01, CONFIG_BT_COMPANY_ID)
#define HISTORY_STATUS BT_MESH_MODEL_OP_3(0x02, CONFIG_BT_COMPANY_ID)

/* A sequence number and an offset into that entry. */
#define PLACE_SIZE  (sizeof(uint64_t) + sizeof(uint32_t))
#define PACKET_SIZE 51

BUILD_ASSERT(BT_MESH_MODEL_BUF_LEN(HISTORY_STATUS, PLACE_SIZE + PACKET_SIZE) <= BT_MESH_TX_SDU_MAX);

struct request {
	const struct bt_mesh_model *model;
	struct bt_mesh_msg_ctx context;
	uint64_t seq;
	uint32_t offset;
};

static const struct device *const history = DEVICE_DT_GET(DT_NODELABEL(history));

K_MSGQ_DEFINE(history_requests, sizeof(struct request), 2, __alignof__(struct request));

static int answer(struct request *request)
{
	BT_MESH_MODEL_BUF_DEFINE(status, HISTORY_STATUS, PLACE_SIZE + PACKET_SIZE);
	uint8_t data[PACKET_SIZE];
	fk_packet_t packet;
	int result = fk_store_pack(history, request->seq, request->offset, UINT64_MAX, data,
				   sizeof(data), &packet);

	if (result != 0) {
		return result;
	}
	bt_mesh_model_msg_init(&status, HISTORY_STATUS);
	net_buf_simple_add_le64(&status, packet.next_seq);
	net_buf_simple_add_le32(&status, packet.next_offset);
	net_buf_simple_add_mem(&status, data, packet.length);
	return bt_mesh_model_send(request->model, &request->context, &status, NULL, NULL);
}

static void answer_all(struct k_work *work)
{
	struct request request;

	while (k_msgq_get(&history_requests, &request, K_NO_WAIT) == 0) {
		int result = answer(&request);

		if (result != 0) {
			LOG_WRN("cannot answer 0x%04x: %d", request.context.addr, result);
		}
	}
}

static K_WORK_DEFINE(answering, answer_all);

/* The log may be busy with an erase, for which the receiving thread must not wait. */
static int take_request(const struct bt_mesh_model *model, struct bt_mesh_msg_ctx *context,
			struct net_buf_simple *message)
{
	struct request request = {.model = model, .context = *context};

	request.seq = net_buf_simple_pull_le64(message);
	request.offset = net_buf_simple_pull_le32(message);

	int result = k_msgq_put(&history_requests, &request, K_NO_WAIT);

	k_work_submit(&answering);
	return result;
}

const struct bt_mesh_model_op history_model_ops[] = {
	{HISTORY_GET, BT_MESH_LEN_EXACT(PLACE_SIZE), take_request},
	BT_MESH_MODEL_OP_END,
};
