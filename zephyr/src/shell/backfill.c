/* fk pack, fk uplink */

#include "shell/values.h"

/* Above LoRaWAN's largest payload. */
#define MAX_PACKET 255

static uint64_t take_or_zero(struct fk_command *cmd, uint64_t most)
{
	return cmd->argc > 0 ? fk_shell_number(cmd, fk_shell_take(cmd), most) : 0;
}

static void pack(struct fk_command *cmd)
{
	fk_shell_expect(cmd, IN_RANGE(cmd->argc, 1, 3), "[STORE] BYTES [SEQ [OFFSET]]");

	size_t capacity = take_or_zero(cmd, MAX_PACKET);
	uint64_t seq = take_or_zero(cmd, UINT64_MAX);
	uint32_t offset = take_or_zero(cmd, UINT32_MAX);
	uint8_t bytes[MAX_PACKET];
	fk_packet_t packet;

	if (!FK_TRY(cmd, fk_pack(cmd->store, seq, offset, UINT64_MAX, bytes, capacity, &packet)) ||
	    packet.length == 0) {
		FK_PRINT(cmd, "# nothing to pack");
		return;
	}
	fk_shell_print_hex(cmd, bytes, packet.length);
	FK_PRINT(cmd, "\n# entries: %" PRIu32 ", next: %" PRIu64 " %" PRIu32, packet.entries,
		 packet.next_seq, packet.next_offset);
}

FK_COMMAND(pack, pack, FK_STORE_LOG, 4,
	   "Print a packet in hex, for `flashkeep unpack`: [STORE] BYTES [SEQ [OFFSET]]");

static void uplink(struct fk_command *cmd)
{
	bool notes = cmd->argc == 3;
	fk_uplink_t sent = {0};

	fk_shell_expect(cmd, notes || cmd->argc == 1, "[STORE] FRAME [FIRST LAST]");
	sent.frame_count = take_or_zero(cmd, UINT32_MAX);
	sent.first_seq = take_or_zero(cmd, UINT64_MAX);
	sent.end_seq = take_or_zero(cmd, UINT64_MAX - 1) + 1;
	if (notes) {
		FK_TRY_LOGGER(cmd, fk_logger_note_uplink, &sent);
	} else {
		FK_TRY_LOGGER(cmd, fk_logger_find_uplink, sent.frame_count, &sent);
	}
	FK_PRINT(cmd, "frame %" PRIu32 ": seq %" PRIu64 " to %" PRIu64 ", offset %" PRIu32,
		 sent.frame_count, sent.first_seq, sent.end_seq - 1, sent.offset);
}

FK_COMMAND(uplink, uplink, FK_LOGGER, 4,
	   "Show or note the entries of a frame count: [STORE] FRAME [FIRST LAST]");
