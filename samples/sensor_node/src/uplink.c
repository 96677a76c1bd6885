/*
 * A cursor marks what has been sent, so a backlog builds up while the transport refuses. The log
 * remembers what each frame carried, so one that left but never arrived can be sent again.
 */

#include <flashkeep/zephyr_forward.h>
#include <zephyr/logging/log.h>

#include "node.h"
#include "transport.h"

LOG_MODULE_DECLARE(sensor_node, LOG_LEVEL_INF);

#define CURSOR     0
#define STACK_SIZE 4096

/* The shell sends too. */
static K_MUTEX_DEFINE(sending);

/* Sends a packet from where `packet` ended, and describes the new one in it. */
static int send_next(fk_packet_t *packet, uint64_t end_seq)
{
	uint8_t payload[TRANSPORT_PAYLOAD_SIZE];
	fk_uplink_t uplink = {.offset = packet->next_offset};
	int result = fk_store_pack(measurements, packet->next_seq, packet->next_offset, end_seq,
				   payload, sizeof(payload), packet);

	if (result != 0 || packet->length == 0) {
		return result != 0 ? result : -ENODATA;
	}
	uplink.first_seq = packet->first_seq;
	uplink.end_seq = packet->next_seq + (packet->next_offset != 0);
	result = transport_send(payload, packet->length, &uplink.frame_count);
	return result == 0 ? fk_store_note_uplink(measurements, &uplink) : result;
}

static int send_from_cursor(void)
{
	fk_cursor_t cursor = {0};
	int result = fk_store_open_cursor(measurements, CURSOR, &cursor);
	fk_packet_t packet = {.next_seq = cursor.position.seq};

	/* A cursor cannot rest inside an entry, so one that takes several packets is finished. */
	for (int sent = 0; result == 0 && (sent < CONFIG_UPLINK_BURST || packet.next_offset != 0);
	     sent++) {
		result = send_next(&packet, UINT64_MAX);
		if (result == 0 && packet.next_offset == 0) {
			result = fk_store_acknowledge(measurements, CURSOR, packet.next_seq - 1);
		}
	}
	return result;
}

static int send_again(uint32_t frame_count)
{
	fk_uplink_t missed = {0};
	int result = fk_store_find_uplink(measurements, frame_count, &missed);
	fk_packet_t packet = {.next_seq = missed.first_seq, .next_offset = missed.offset};

	while (result == 0) {
		result = send_next(&packet, missed.end_seq);
	}
	return result;
}

static int stop_sending(int result)
{
	k_mutex_unlock(&sending);
	return result == -ENODATA ? 0 : result;
}

int uplink_send_backlog(void)
{
	k_mutex_lock(&sending, K_FOREVER);
	return stop_sending(send_from_cursor());
}

int uplink_resend(uint32_t frame_count)
{
	k_mutex_lock(&sending, K_FOREVER);
	return stop_sending(send_again(frame_count));
}

static void send_periodically(void *unused1, void *unused2, void *unused3)
{
	while (true) {
		k_sleep(K_SECONDS(CONFIG_UPLINK_PERIOD_S));

		int result = uplink_send_backlog();

		if (result != 0) {
			LOG_WRN("no uplink: %d", result);
		}
	}
}

K_THREAD_DEFINE(uplink, STACK_SIZE, send_periodically, NULL, NULL, NULL,
		K_LOWEST_APPLICATION_THREAD_PRIO, 0, 0);
