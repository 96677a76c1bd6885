/* Packing a log into radio packets and decoding them. */

#include <string.h>

#include "support/check.h"
#include "support/chip.h"

#define PAYLOAD 51

static uint8_t bytes[8 * 1024], payload[PAYLOAD];
static struct chip chip;
static fk_log_t store;
static fk_packet_reader_t reader;
static fk_channel_state_t channels[2], scratch[4], reader_channels[2];
static fk_packet_t packet;

static void start(void)
{
	chip_init_flash(&chip, bytes, sizeof(bytes));
	CHECK_OK(fk_log_init(&store, &chip.medium, channels, COUNT_OF(channels)));
	CHECK_OK(fk_log_format(&store));
	packet = (fk_packet_t){0};
}

static void append_rows(int count)
{
	for (int seq = 1; seq <= count; seq++) {
		const fk_sample_t samples[] = {{1, 20.0f}, {2, seq / 10.0f}};

		CHECK_OK(fk_log_append(&store, seq * 1000, samples, 2, NULL));
	}
}

static int pack(void *data, size_t capacity)
{
	return fk_packet_pack(&store, packet.next_seq, packet.next_offset, UINT64_MAX, scratch,
			      COUNT_OF(scratch), data, capacity, &packet);
}

/* Packs what follows the last packet and opens it. False if nothing is left. */
static bool receive(void)
{
	CHECK_OK(pack(payload, PAYLOAD));
	CHECK(packet.length <= PAYLOAD);
	if (packet.length > 0) {
		CHECK_OK(
			fk_packet_reader_init(&reader, payload, packet.length, reader_channels, 2));
	}
	return packet.length > 0;
}

static void every_row_arrives_once(void)
{
	fk_packet_item_t item;
	fk_sample_t samples[2];
	uint64_t seq = 1;

	start();
	append_rows(200);
	while (receive()) {
		CHECK(packet.first_seq == seq);
		for (uint32_t i = 0; i < packet.entries; i++, seq++) {
			CHECK_OK(fk_packet_reader_next(&reader, &item));
			CHECK(item.entry.kind == FK_ENTRY_GROUP && item.entry.seq == seq);
			CHECK(item.entry.time_ms == (int64_t)seq * 1000 && item.total == 2);
			CHECK_OK(fk_packet_reader_samples(&reader, samples, 2, NULL));
			CHECK(samples[1].channel == 2 && samples[1].value == (int)seq / 10.0f);
		}
		CHECK_RESULT(fk_packet_reader_next(&reader, &item), FK_ERR_END);
	}
	CHECK(seq == 201);
}

static void a_long_blob_arrives_in_parts(void)
{
	uint8_t blob[200], received[200] = {0};
	fk_packet_item_t item;

	start();
	for (size_t i = 0; i < sizeof(blob); i++) {
		blob[i] = i * 7;
	}
	CHECK_OK(fk_log_append_blob(&store, 0, 5, blob, sizeof(blob), NULL));
	while (receive()) {
		CHECK_OK(fk_packet_reader_next(&reader, &item));
		CHECK(item.entry.kind == FK_ENTRY_BLOB && item.entry.tag == 5);
		CHECK(item.total == sizeof(blob) && item.offset + item.entry.length <= item.total);
		memcpy(&received[item.offset], item.data, item.entry.length);
	}
	CHECK(memcmp(received, blob, sizeof(blob)) == 0);
}

static void the_receiver_learns_what_was_overwritten(void)
{
	fk_packet_item_t item;

	start();
	append_rows(2000);
	packet.next_seq = 1;
	CHECK(receive());
	CHECK_OK(fk_packet_reader_next(&reader, &item));
	CHECK(item.entry.kind == FK_ENTRY_GAP && item.entry.cause == FK_GAP_OVERWRITTEN);
	CHECK(item.entry.seq == 1 && item.entry.end_seq > 100);
}

static void bad_buffers_are_refused(void)
{
	start();
	append_rows(1);
	CHECK_RESULT(pack(payload, 2), FK_ERR_BUFFER_TOO_SMALL);
	CHECK_RESULT(pack(NULL, PAYLOAD), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_packet_reader_init(&reader, NULL, 1, reader_channels, 2),
		     FK_ERR_BAD_POINTER);
	CHECK(fk_packet_reader_init(&reader, NULL, 0, reader_channels, 2) < 0);
}

int main(void)
{
	RUN(every_row_arrives_once);
	RUN(a_long_blob_arrives_in_parts);
	RUN(the_receiver_learns_what_was_overwritten);
	RUN(bad_buffers_are_refused);
	return check_summary();
}
