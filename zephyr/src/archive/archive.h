/* What the archive's files share. */

#ifndef FLASHKEEP_ARCHIVE_H
#define FLASHKEEP_ARCHIVE_H

#include <flashkeep/zephyr_archive.h>

#include "store.h"

/* Its callbacks may run only within FK_WITH_ARCHIVES(). */
extern const fk_files_t fk_zephyr_files;

int fk_archives_enter(void);
/* Passes on the result. */
int fk_archives_leave(int result);

#define FK_WITH_ARCHIVES(call)                                                                     \
	({                                                                                         \
		int locked = fk_archives_enter();                                                  \
		locked != 0 ? locked : fk_archives_leave(call);                                    \
	})

/* fk_store_archive_drain(), with the exact result. `sums` is required. */
int fk_drain_log(fk_archive_t *archive, const struct device *log, uint8_t cursor,
		 fk_archive_drained_t *sums);

#endif /* FLASHKEEP_ARCHIVE_H */
