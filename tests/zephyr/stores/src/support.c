#include <zephyr/device.h>
#include <zephyr/drivers/flash/flash_simulator.h>

#include "support.h"

#include "../../../../zephyr/src/store.h"

struct fk_store_reader reader;
const uint8_t padding[480] = {1};

void format_stores(void *fixture)
{
	zassert_ok(fk_store_format(VALUES));
	zassert_ok(fk_store_format(READINGS));
	zassert_ok(fk_store_format(BOOKKEEPING));
	zassert_ok(fk_store_format(OUTBOX));
}

uint64_t next_seq(const struct device *log)
{
	fk_log_status_t status;

	zassert_ok(fk_store_log_status(log, &status));
	return status.next_seq;
}

void make_group(uint32_t number, fk_sample_t samples[2])
{
	for (uint8_t channel = 0; channel < 2; channel++) {
		uint32_t bits = (2 * number + channel) * 0x9E3779B9U;

		samples[channel].channel = channel;
		memcpy(&samples[channel].value, &bits, sizeof(bits));
	}
}

int append_group(const struct device *log, uint32_t number, uint64_t *seq)
{
	fk_sample_t samples[2];

	make_group(number, samples);
	return fk_store_append(log, NEW_YEAR_MS + number * MINUTE_MS, samples, 2, seq);
}

uint32_t assert_group(const fk_entry_t *entry, const fk_sample_t *samples)
{
	uint32_t number = (entry->time_ms - NEW_YEAR_MS) / MINUTE_MS;
	fk_sample_t expected[2];

	make_group(number, expected);
	zassert_equal(entry->kind, FK_ENTRY_GROUP);
	zassert_equal(entry->length, 2);
	for (size_t index = 0; index < 2; index++) {
		zassert_equal(samples[index].channel, expected[index].channel);
		zassert_mem_equal(&samples[index].value, &expected[index].value, sizeof(float));
	}
	return number;
}

void assert_groups(const struct device *log, const fk_selection_t *selection, uint32_t first,
		   uint32_t count, int step)
{
	fk_sample_t samples[2];
	fk_entry_t entry;

	zassert_ok(fk_store_read_start(log, selection, &reader));
	for (uint32_t index = 0; index < count; index++) {
		zassert_ok(fk_store_read_next(&reader, &entry, samples, 2));
		zassert_equal(assert_group(&entry, samples), first + index * step);
	}
	zassert_equal(fk_store_read_next(&reader, &entry, samples, 2), -ENODATA);
}

static K_THREAD_STACK_ARRAY_DEFINE(stacks, WRITERS, CALL_STACK_LIMIT);
static struct k_thread threads[WRITERS];

void start_writer(uint32_t writer, k_thread_entry_t entry)
{
	k_thread_create(&threads[writer], stacks[writer], K_THREAD_STACK_SIZEOF(stacks[0]), entry,
			UINT_TO_POINTER(writer), NULL, NULL, K_PRIO_PREEMPT(1 + writer), 0,
			K_NO_WAIT);
}

int join_writer(uint32_t writer)
{
	return k_thread_join(&threads[writer], K_SECONDS(60));
}

void scribble(const struct device *store, uint32_t offset, size_t length, uint8_t byte)
{
	const fk_medium_t *medium = &fk_data(store)->medium;
	uint8_t bytes[32];

	memset(bytes, byte, sizeof(bytes));
	for (size_t done = 0; done < length; done += sizeof(bytes)) {
		zassert_ok(medium->program(medium->context, medium->offset + offset + done, bytes,
					   MIN(sizeof(bytes), length - done)));
	}
}

void damage(const struct device *store, uint32_t offset)
{
#ifdef CONFIG_FLASH_SIMULATOR
	/* The simulator refuses a second write, which is a check that the other tests want. */
	if (fk_config(store)->flash != NULL) {
		size_t size;
		uint8_t *cells = flash_simulator_get_memory(fk_config(store)->flash, &size);

		memset(&cells[fk_data(store)->medium.offset + offset], 0x5A, 32);
		return;
	}
#endif
	scribble(store, offset, 32, 0);
}

void make_blank(const struct device *store)
{
	const fk_medium_t *medium = &fk_data(store)->medium;

	if (medium->geometry.needs_erase) {
		zassert_ok(medium->erase(medium->context, medium->offset, medium->geometry.size));
	} else {
		scribble(store, 0, medium->geometry.size, medium->geometry.blank);
	}
}
