/* Stands in for the controller on native_sim; see the flashkeep,test-hci binding. */

#define DT_DRV_COMPAT flashkeep_test_hci

#include <string.h>

#include <zephyr/bluetooth/hci.h>
#include <zephyr/drivers/bluetooth.h>
#include <zephyr/drivers/uart.h>
#include <zephyr/kernel.h>
#include <zephyr/random/random.h>
#include <zephyr/sys/byteorder.h>

#define MAX_DATA BT_GAP_ADV_MAX_ADV_DATA_LEN

static const struct device *const hci = DEVICE_DT_INST_GET(0);
static const struct device *const air = DEVICE_DT_GET(DT_INST_PARENT(0));

static bt_hci_recv_t to_host;
static struct bt_hci_cp_le_set_adv_data advertisement;
static bool scanning;

static void transmit(void)
{
	char hex[2 * MAX_DATA + 1];
	size_t length = bin2hex(advertisement.data, advertisement.len, hex, sizeof(hex));

	hex[length] = '\n';
	for (size_t i = 0; i <= length; i++) {
		uart_poll_out(air, hex[i]);
	}
}

static void report(const uint8_t *data, uint8_t length)
{
	const struct bt_hci_evt_le_advertising_info info = {
		.evt_type = BT_HCI_ADV_NONCONN_IND,
		.length = length,
	};
	const uint8_t header[] = {BT_HCI_EVT_LE_ADVERTISING_REPORT, 1};
	const int8_t rssi = -40;
	struct net_buf *event = bt_hci_evt_create(
		BT_HCI_EVT_LE_META_EVENT, sizeof(header) + sizeof(info) + length + sizeof(rssi));

	net_buf_add_mem(event, header, sizeof(header));
	net_buf_add_mem(event, &info, sizeof(info));
	net_buf_add_mem(event, data, length);
	net_buf_add_u8(event, rssi);
	to_host(hci, event);
}

static void listen(void *unused1, void *unused2, void *unused3)
{
	char hex[2 * MAX_DATA];
	uint8_t data[MAX_DATA];
	size_t digits = 0;
	unsigned char next;

	while (true) {
		if (uart_poll_in(air, &next) != 0) {
			k_msleep(5);
		} else if (next == '\n') {
			size_t length = hex2bin(hex, digits, data, sizeof(data));

			if (scanning && length > 0) {
				report(data, length);
			}
			digits = 0;
		} else if (digits < sizeof(hex)) {
			hex[digits++] = next;
		}
	}
}

K_THREAD_DEFINE(test_hci_listener, 1024, listen, NULL, NULL, NULL, K_PRIO_PREEMPT(5), 0, 0);

/* A zeroed reply means success, and that the controller has no optional feature. */
union reply {
	struct bt_hci_rp_read_supported_commands commands;
	struct bt_hci_rp_read_local_features features;
	struct bt_hci_rp_le_read_buffer_size buffers;
	struct bt_hci_rp_le_rand random;
};

static void execute(uint16_t opcode, const uint8_t *parameters, union reply *reply)
{
	switch (opcode) {
	case BT_HCI_OP_READ_LOCAL_FEATURES:
		reply->features.features[4] = BIT(5) | BIT(6); /* no BR/EDR; LE */
		break;
	case BT_HCI_OP_READ_SUPPORTED_COMMANDS:
		reply->commands.commands[27] = BIT(7); /* LE Rand */
		break;
	case BT_HCI_OP_LE_READ_BUFFER_SIZE:
		reply->buffers.le_max_len = sys_cpu_to_le16(27);
		reply->buffers.le_max_num = CONFIG_BT_BUF_ACL_TX_COUNT;
		break;
	case BT_HCI_OP_LE_RAND:
		sys_rand_get(reply->random.rand, sizeof(reply->random.rand));
		break;
	case BT_HCI_OP_LE_SET_ADV_DATA:
		memcpy(&advertisement, parameters, sizeof(advertisement));
		break;
	case BT_HCI_OP_LE_SET_ADV_ENABLE:
		if (parameters[0] == BT_HCI_LE_ADV_ENABLE) {
			transmit();
		}
		break;
	case BT_HCI_OP_LE_SET_SCAN_ENABLE:
		scanning = parameters[0] == BT_HCI_LE_SCAN_ENABLE;
		break;
	default:
		break;
	}
}

static int send(const struct device *dev, struct net_buf *command)
{
	const struct bt_hci_cmd_hdr *header;
	struct net_buf *event;
	union reply reply;
	uint16_t opcode;

	if (net_buf_pull_u8(command) != BT_HCI_H4_CMD) {
		return -ENOTSUP;
	}
	header = net_buf_pull_mem(command, sizeof(*header));
	opcode = sys_le16_to_cpu(header->opcode);
	memset(&reply, 0, sizeof(reply));
	execute(opcode, command->data, &reply);
	net_buf_unref(command);

	event = bt_hci_cmd_complete_create(opcode, sizeof(reply));
	net_buf_add_mem(event, &reply, sizeof(reply));
	return to_host(dev, event);
}

static int open(const struct device *dev, bt_hci_recv_t receiver)
{
	to_host = receiver;
	return 0;
}

static DEVICE_API(bt_hci, api) = {.open = open, .send = send};

DEVICE_DT_INST_DEFINE(0, NULL, NULL, NULL, NULL, POST_KERNEL, CONFIG_KERNEL_INIT_PRIORITY_DEVICE,
		      &api);
