#ifndef NODE_H
#define NODE_H

#include <string.h>

#include <zephyr/ztest.h>

#include <flashkeep/zephyr_forward.h>

#define OUTBOX      DEVICE_DT_GET(DT_NODELABEL(outbox))
#define BOOKKEEPING DEVICE_DT_GET(DT_NODELABEL(bookkeeping))
#define EVENTS      DEVICE_DT_GET(DT_NODELABEL(events))
#define PLAIN       DEVICE_DT_GET(DT_NODELABEL(plain))

/* 2025-01-01, and the start of an hour from then on. */
#define NEW_YEAR    20089
#define HOUR(hours) ((int64_t)NEW_YEAR * FK_DAY_MS + (hours)*3600000LL)

/* Runs before each test. Sequence numbers start at 1 again. */
void start_afresh(void *fixture);
/* Fails if the test has used more stack than this. native_sim cannot tell. */
void check_stack(size_t limit);
/* Mounts the outbox and its record store again. */
void reboot(void);
/* Erases a store behind its back. */
void make_blank(const struct device *store);

/* Appends a group that has the hour as its level. */
int append_hour(const struct device *log, int hour);
void append_hours(int first, int end);
/* Appends to the outbox until it refuses, and returns that hour. */
int fill_outbox(void);

#endif
