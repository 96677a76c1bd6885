/* A log and a record store on two chips, with a logger over them. */

#ifndef NODE_H_
#define NODE_H_

#include "check.h"
#include "chip.h"

#define NODE_CHANNELS 2

/* 2025-01-01, and the start of an hour from then on. */
#define NEW_YEAR    20089
#define HOUR(hours) ((int64_t)NEW_YEAR * FK_DAY_MS + (hours)*INT64_C(3600000))

struct node {
	struct chip log_chip, records_chip;
	fk_log_t log;
	fk_records_t records;
	fk_logger_t logger;
	fk_logger_config_t config;
	fk_channel_state_t channels[NODE_CHANNELS], scratch[NODE_CHANNELS];
	uint8_t log_bytes[8 * 1024], records_bytes[4 * 1024];
};

/* Blank chips and the default configuration. Change that, then call node_boot(). */
void node_init(struct node *node);
void node_boot(struct node *node);

/* Appends a group with the hour on channel 1 and twice that on channel 2. */
int node_append(struct node *node, int hour, uint64_t *seq);
void node_append_hours(struct node *node, int first, int end);

#endif /* NODE_H_ */
