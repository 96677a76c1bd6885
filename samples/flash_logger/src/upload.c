#include <flashkeep/zephyr_forward.h>
#include <zephyr/logging/log.h>

#include "upload.h"

LOG_MODULE_DECLARE(flash_logger, LOG_LEVEL_INF);

#define CURSOR                     0
/* Each acknowledgement is a write to the record store, so it covers several events. */
#define EVENTS_PER_ACKNOWLEDGEMENT 32

static struct fk_store_upload upload;

/* Stands in for a request to a server, which would drop a sequence number that it already has. */
static int send(const fk_entry_t *event)
{
	char part[64];
	size_t length = 0;
	int result = 0;

	printk("upload %u: ", (unsigned int)event->seq);
	for (uint32_t offset = 0; result == 0 && offset < event->length; offset += length) {
		result = fk_store_upload_blob(&upload, offset, part, sizeof(part) - 1, &length);
		part[result == 0 ? length : 0] = '\0';
		/* `fk blob` can store anything, and the console is a terminal. */
		for (char *next = part; *next != '\0'; next++) {
			*next = IN_RANGE(*next, ' ', '~') ? *next : '?';
		}
		printk("%s", part);
	}
	printk("\n");
	return result;
}

int upload_events(const struct device *events)
{
	int result = fk_store_upload_start(events, CURSOR, &upload);
	fk_entry_t entry;

	for (int count = 1; result == 0; count++) {
		result = fk_store_upload_next(&upload, &entry, NULL, 0);
		if (result == 0 && entry.kind == FK_ENTRY_BLOB) {
			result = send(&entry);
		} else if (result == 0 && entry.kind == FK_ENTRY_GAP && entry.length > 0) {
			LOG_WRN("%u events were lost", entry.length);
		}
		if (result == 0 && count % EVENTS_PER_ACKNOWLEDGEMENT == 0) {
			result = fk_store_upload_acknowledge(&upload);
		}
	}
	return result == -ENODATA ? fk_store_upload_acknowledge(&upload) : result;
}
