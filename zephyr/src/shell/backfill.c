/* fk pack, fk uplink */

#include "shell/forward.h"

/* Above LoRaWAN's largest payload. */
#define MAX_PACKET 255

static int parse_numbers(const struct shell *sh, size_t argc, char **argv, const uint64_t *most,
			 uint64_t *numbers)
{
	for (size_t index = 0; index < argc; index++) {
		if (fk_shell_parse_u64(sh, argv[index], most[index], &numbers[index]) != 0) {
			return -EINVAL;
		}
	}
	return 0;
}

static int pack(const struct shell *sh, size_t argc, char **argv)
{
	static const uint64_t most[] = {MAX_PACKET, UINT64_MAX, UINT32_MAX};
	const struct device *log = fk_shell_store(sh, FK_STORE_LOG, &argc, &argv);
	uint64_t numbers[ARRAY_SIZE(most)] = {0};
	uint8_t bytes[MAX_PACKET];
	fk_packet_t packet;

	if (log == NULL ||
	    fk_shell_expect(sh, argc, CLAMP(argc, 1, 3), "[STORE] BYTES [SEQ [OFFSET]]") != 0 ||
	    parse_numbers(sh, argc, argv, most, numbers) != 0) {
		return -EINVAL;
	}

	int result = fk_pack(log, numbers[1], numbers[2], UINT64_MAX, bytes, numbers[0], &packet);

	if (result == 0 && packet.length == 0) {
		shell_print(sh, "# nothing to pack");
	} else if (result == 0) {
		fk_shell_print_hex(sh, bytes, packet.length);
		shell_print(sh, "\n# entries: %" PRIu32 ", next: %" PRIu64 " %" PRIu32,
			    packet.entries, packet.next_seq, packet.next_offset);
	}
	return fk_shell_fail(sh, result);
}

static int uplink(const struct shell *sh, size_t argc, char **argv)
{
	static const uint64_t most[] = {UINT32_MAX, UINT64_MAX, UINT64_MAX - 1};
	const struct device *log = fk_shell_logger(sh, &argc, &argv);
	uint64_t numbers[ARRAY_SIZE(most)] = {0};

	if (log == NULL ||
	    fk_shell_expect(sh, argc, argc > 1 ? 3 : 1, "[STORE] FRAME [FIRST LAST]") != 0 ||
	    parse_numbers(sh, argc, argv, most, numbers) != 0) {
		return -EINVAL;
	}

	fk_uplink_t sent = {
		.frame_count = numbers[0],
		.first_seq = numbers[1],
		.end_seq = numbers[2] + 1,
	};
	int result = argc == 3 ? FK_CALL_LOGGER(log, fk_logger_note_uplink, &sent)
			       : FK_CALL_LOGGER(log, fk_logger_find_uplink, numbers[0], &sent);

	if (result == 0) {
		shell_print(sh,
			    "frame %" PRIu32 ": seq %" PRIu64 " to %" PRIu64 ", offset %" PRIu32,
			    sent.frame_count, sent.first_seq, sent.end_seq - 1, sent.offset);
	}
	return fk_shell_fail(sh, result);
}

SHELL_SUBCMD_ADD((fk), pack, &fk_shell_logs,
		 "Print a packet in hex, for `flashkeep unpack`: [STORE] BYTES [SEQ [OFFSET]]",
		 pack, 1, 4);
SHELL_SUBCMD_ADD((fk), uplink, &fk_shell_logs,
		 "Show or note the entries of a frame count: [STORE] FRAME [FIRST LAST]", uplink, 1,
		 4);
