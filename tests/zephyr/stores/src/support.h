#ifndef SUPPORT_H
#define SUPPORT_H

#include <string.h>

#include <zephyr/ztest.h>

#include <flashkeep/zephyr.h>

#define READINGS    DEVICE_DT_GET(DT_NODELABEL(readings))
#define VALUES      DEVICE_DT_GET(DT_NODELABEL(values))
#define OUTBOX      DEVICE_DT_GET(DT_NODELABEL(outbox))
#define BOOKKEEPING DEVICE_DT_GET(DT_NODELABEL(bookkeeping))

/* 2025-01-01T00:00:00Z */
#define NEW_YEAR_MS 1735689600000LL
#define MINUTE_MS   60000LL

/* What any call may take; see stack.c. */
#define CALL_STACK_LIMIT 1536

/* For the test's own thread. */
extern struct fk_store_reader reader;

/* A value that fills a store quickly. */
extern const uint8_t padding[480];

/* Runs before each test. */
void format_stores(void *fixture);

uint64_t next_seq(const struct device *log);

/* Group `number` is a minute after the one before, and has two values that hardly compress. */
void make_group(uint32_t number, fk_sample_t samples[2]);
int append_group(const struct device *log, uint32_t number, uint64_t *seq);
/* Returns the group's number. */
uint32_t assert_group(const fk_entry_t *entry, const fk_sample_t *samples);

/* Reads a selection without gaps, which is to be `count` groups from `first` in steps of `step`. */
void assert_groups(const struct device *log, const fk_selection_t *selection, uint32_t first,
		   uint32_t count, int step);

/* Threads of different priorities, all below the test's. `entry` gets `writer` first. */
#define WRITERS CONFIG_TEST_WRITERS
void start_writer(uint32_t writer, k_thread_entry_t entry);
int join_writer(uint32_t writer);

/* Changes the medium behind a store's back. */
void scribble(const struct device *store, uint32_t offset, size_t length, uint8_t byte);
void damage(const struct device *store, uint32_t offset);
void make_blank(const struct device *store);

#endif
