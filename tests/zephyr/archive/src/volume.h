/* Two littlefs volumes whose power can fail, and a table on the first. */

#ifndef VOLUME_H
#define VOLUME_H

#include <zephyr/ztest.h>

#include <flashkeep/zephyr_archive.h>

/* One mount point starts with the other on purpose. */
#define DATABASE       "/lfs/db"
#define OTHER_DATABASE "/lfs2/db"
#define READINGS       DEVICE_DT_GET(DT_NODELABEL(readings))

/* 2020-04-20T11:00:00Z */
#define START  INT64_C(1587380400000)
#define MINUTE INT64_C(60000)
#define HOUR   (60 * MINUTE)
#define DAY    (24 * HOUR)

/* The writer of 40045/levels, a table of timestamps. */
extern fk_archive_t archive;

/* Empties the volumes and the stores, and creates the table. */
void start_afresh(void *fixture);
/* Fails a test that came near the stack sizes that Kconfig.archive rests on. */
void check_stack(void *fixture);

/* The program after `programs` more is the last. It is torn, or whole but reported as failed. */
void cut_after(unsigned int programs, bool torn);
/* Mounts everything as a boot would. Returns whether the power had failed. */
bool reboot(void);

/* Inserts a record whose payload is `value`. */
int insert(int64_t time_ms, uint32_t value);
/* Reads the last four bytes of each payload, and returns how many there are. */
size_t read_values(const char *database, uint32_t *values, size_t capacity);
/* The database holds exactly `count` values, counting up from `first`. */
void assert_counts_up(const char *database, uint32_t first, size_t count);

#endif
