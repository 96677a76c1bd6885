#include "node.h"

void node_init(struct node *node)
{
	chip_init_flash(&node->log_chip, node->log_bytes, sizeof(node->log_bytes));
	chip_init_eeprom(&node->records_chip, node->records_bytes, sizeof(node->records_bytes));
	CHECK_OK(fk_logger_config_init(&node->config));
}

void node_boot(struct node *node)
{
	CHECK_OK(fk_log_init(&node->log, &node->log_chip.medium, node->channels, NODE_CHANNELS));
	CHECK_OK(fk_log_mount_or_format(&node->log));
	CHECK_OK(fk_records_init(&node->records, &node->records_chip.medium, NULL, 0));
	CHECK_OK(fk_records_mount_or_format(&node->records));
	CHECK_OK(fk_logger_init(&node->logger, &node->log, &node->records, &node->config,
				node->scratch, NODE_CHANNELS));
	CHECK_OK(fk_logger_start(&node->logger));
}

int node_append(struct node *node, int hour, uint64_t *seq)
{
	const fk_sample_t samples[] = {{1, hour}, {2, 2 * hour}};

	return fk_logger_append(&node->logger, HOUR(hour), samples, COUNT_OF(samples), seq);
}

void node_append_hours(struct node *node, int first, int end)
{
	for (int hour = first; hour < end; hour++) {
		CHECK_OK(node_append(node, hour, NULL));
	}
}
