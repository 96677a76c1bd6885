/* Media, and the two kinds of store on them. Each file uses only those listed before it. */

#ifndef FLASHKEEP_DEVICES_H
#define FLASHKEEP_DEVICES_H

#include "store.h"

/* eeprom.c, flash.c */
int fk_eeprom_read(void *chip, uint32_t offset, void *data, size_t length);
int fk_eeprom_program(void *chip, uint32_t offset, const void *data, size_t length);
int fk_describe_eeprom(const struct device *store);
int fk_describe_chain(const struct device *store);
int fk_describe_flash(const struct device *store);

/* records.c */
int fk_mount_records(const struct device *records);
int fk_format_records(const struct device *records);

/* log.c, with fk_store_read_start() and fk_store_read_next() that give the exact result */
int fk_mount_log(const struct device *log);
int fk_format_log(const struct device *log);
int fk_start_reader(const struct device *log, const fk_selection_t *selection,
		    struct fk_store_reader *reader);
int fk_read_entry(struct fk_store_reader *reader, fk_entry_t *entry, fk_sample_t *samples,
		  size_t capacity);

/* description.c */
int fk_save_description(const struct device *log);
/* Leaves `count` alone if none was saved. */
int fk_load_chip_count(const struct device *log, uint8_t *count);

/* chips.c */
int fk_mount_fitted(const struct device *log);
int fk_format_fitted(const struct device *log);

#endif /* FLASHKEEP_DEVICES_H */
