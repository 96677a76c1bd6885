/* The archive's functions, for threads. */

#include "archive/archive.h"

#ifdef CONFIG_FLASHKEEP_FORWARD
#include "forward/forward.h"
#endif

/* Neither littlefs nor FAT keeps the blocks of an open file that another thread replaces. */
static K_MUTEX_DEFINE(lock);

int fk_archives_enter(void)
{
	return k_is_in_isr() ? -EWOULDBLOCK : k_mutex_lock(&lock, K_FOREVER);
}

int fk_archives_leave(int result)
{
	k_mutex_unlock(&lock);
	return result;
}

#define LOCKED(call) fk_store_errno(FK_WITH_ARCHIVES(call))

int fk_store_archive_init(fk_archive_t *archive, const char *database, const char *device,
			  const char *table)
{
	const fk_archive_path_t path = {&fk_zephyr_files, database, device, table};

	return LOCKED(fk_archive_init(archive, &path));
}

int fk_store_archive_create(fk_archive_t *archive, const fk_archive_description_t *description)
{
	return LOCKED(fk_archive_create(archive, description));
}

int fk_store_archive_describe(fk_archive_t *archive, fk_archive_description_t *description)
{
	return LOCKED(fk_archive_describe(archive, description));
}

int fk_store_archive_insert(fk_archive_t *archive, int64_t time_ms, uint32_t number,
			    const void *payload, size_t length)
{
	return LOCKED(fk_archive_insert(archive, time_ms, number, payload, length));
}

int fk_store_archive_update(fk_archive_t *archive, int64_t time_ms, uint32_t number, uint32_t nth,
			    const void *payload, size_t length)
{
	return LOCKED(fk_archive_update(archive, time_ms, number, nth, payload, length));
}

int fk_store_archive_delete(fk_archive_t *archive, int64_t time_ms, uint32_t number, uint32_t nth)
{
	return LOCKED(fk_archive_delete(archive, time_ms, number, nth));
}

int fk_store_archive_finish_hour(fk_archive_t *archive)
{
	return LOCKED(fk_archive_finish_hour(archive));
}

int fk_store_archive_usage(fk_archive_t *archive, fk_archive_usage_t *usage)
{
	return LOCKED(fk_archive_usage(archive, usage));
}

int fk_store_archive_prune(fk_archive_t *archive, int64_t before_ms, uint64_t max_bytes,
			   fk_archive_usage_t *removed)
{
	return LOCKED(fk_archive_prune(archive, before_ms, max_bytes, removed));
}

int fk_store_archive_move_days(fk_archive_t *archive, int64_t before_ms, const char *database,
			       fk_archive_usage_t *moved)
{
	return LOCKED(fk_archive_move_days(archive, before_ms, &fk_zephyr_files, database, moved));
}

int fk_store_archive_check(fk_archive_t *archive, bool repair, fk_archive_condition_t *condition)
{
	return LOCKED(fk_archive_check(archive, repair, condition));
}

int fk_store_archive_select(fk_archive_reader_t *reader, const char *database, const char *device,
			    const char *table, int64_t from_ms, int64_t to_ms)
{
	const fk_archive_path_t path = {&fk_zephyr_files, database, device, table};

	return LOCKED(fk_archive_select(reader, &path, from_ms, to_ms));
}

int fk_store_archive_next(fk_archive_reader_t *reader, void *payload, size_t capacity,
			  fk_archive_item_t *item)
{
	return LOCKED(fk_archive_next(reader, payload, capacity, item));
}

int fk_store_archive_read_payload(fk_archive_reader_t *reader, uint32_t offset, void *data,
				  size_t capacity, size_t *length)
{
	return LOCKED(fk_archive_read_payload(reader, offset, data, capacity, length));
}

#ifdef CONFIG_FLASHKEEP_FORWARD

static int drain_step(fk_archive_t *archive, const struct device *log, uint8_t cursor,
		      fk_archive_drained_t *step)
{
	int result = fk_enter_logger(log);

	if (result != 0) {
		return result;
	}
	return fk_store_leave(log, fk_archive_drain(archive, fk_logger_of(log), cursor,
						    CONFIG_FLASHKEEP_ARCHIVE_DRAIN_STEP, step));
}

int fk_drain_log(fk_archive_t *archive, const struct device *log, uint8_t cursor,
		 fk_archive_drained_t *sums)
{
	fk_archive_drained_t step;
	fk_log_status_t status;
	int result = FK_CALL_LOG(log, fk_log_status, &status);

	*sums = (fk_archive_drained_t){.more = true};
	while (result == 0 && sums->more) {
		result = FK_WITH_ARCHIVES(drain_step(archive, log, cursor, &step));
		if (result != 0) {
			break;
		}
		sums->written += step.written;
		sums->present += step.present;
		sums->lost += step.lost;
		sums->more = step.more;
		sums->next_seq = step.next_seq;
		/* A thread that appends faster than the disk takes it must not keep us here. */
		if (step.next_seq >= status.next_seq) {
			break;
		}
	}
	return result;
}

int fk_store_archive_drain(fk_archive_t *archive, const struct device *log, uint8_t cursor,
			   fk_archive_drained_t *drained)
{
	fk_archive_drained_t unwanted;

	return fk_store_errno(
		fk_drain_log(archive, log, cursor, drained != NULL ? drained : &unwanted));
}

#endif /* CONFIG_FLASHKEEP_FORWARD */
