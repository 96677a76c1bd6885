/* The queue, with a worker as an application without an RTOS would write it. */

#include <string.h>

#include "support/node.h"

#define VALUE_SIZE 16
#define ROOM_TAG   99

static struct node node;
static fk_queue_t queue;
static fk_queue_slot_t slots[3];
static uint8_t values[COUNT_OF(slots) * VALUE_SIZE];

static struct heard {
	size_t count;
	int results[8];
	uint32_t tags[8];
	uint64_t last_seq;
} heard;
static uint8_t pauses, pauses_until_recovery;

static void hear(int result, uint64_t seq, uint32_t tag, void *context)
{
	CHECK(context == &heard && critical_depth == 0 && heard.count < COUNT_OF(heard.tags));
	heard.results[heard.count] = result;
	heard.tags[heard.count++] = tag;
	heard.last_seq = seq;
}

static void pause_before(uint8_t attempt)
{
	CHECK(attempt == ++pauses);
	if (pauses == pauses_until_recovery) {
		node.log_chip.failure = 0;
	}
}

static int work(fk_job_t *job, void *context)
{
	fk_sample_t scratch[NODE_CHANNELS];

	CHECK(context == &node && critical_depth == 0);
	job->retries = 3;
	job->pause = pause_before;
	if (job->store == &node.records) {
		return fk_job_write_records(job, &node.records);
	}
	if (job->store == &node.logger) {
		return fk_job_write_logger(job, &node.logger, scratch, NODE_CHANNELS);
	}
	return fk_job_write_log(job, &node.log, scratch, NODE_CHANNELS);
}

static void drain(void)
{
	while (fk_queue_run_next(&queue, work, &node) == FK_OK) {
	}
}

static const fk_request_t *request(const void *store, uint8_t operation, uint32_t tag)
{
	static fk_request_t made;

	made = (fk_request_t){
		.store = store,
		.operation = operation,
		.key = 7,
		.time_ms = HOUR(tag),
		.listener = {hear, &heard, tag},
	};
	return &made;
}

static void start(void)
{
	node_init(&node);
	node_boot(&node);
	CHECK_OK(fk_queue_init(&queue, slots, COUNT_OF(slots), values, sizeof(values)));
	CHECK_OK(fk_queue_on_room(&queue, &(fk_listener_t){hear, &heard, ROOM_TAG}));
	heard = (struct heard){0};
	pauses = 0;
}

static void requests_run_in_order_and_room_is_announced(void)
{
	const fk_sample_t sample = {1, 2.5f};
	char value[4] = "abc";
	fk_record_t record;
	uint32_t ticket;
	bool done;

	start();
	CHECK_OK(fk_queue_submit(&queue, request(&node.records, FK_REQUEST_PUT_PROTECTED, 1), value,
				 4));
	value[0] = 'x';
	CHECK_OK(fk_queue_submit_samples(&queue, request(&node.logger, FK_REQUEST_APPEND, 3),
					 &sample, 1));
	CHECK_OK(fk_queue_submit(&queue, request(&node.logger, FK_REQUEST_APPEND_BLOB, 2), "", 0));
	CHECK_RESULT(fk_queue_submit(&queue, request(&node.records, FK_REQUEST_DELETE, 4), NULL, 0),
		     FK_ERR_QUEUE_FULL);
	CHECK_OK(fk_queue_ticket(&queue, &ticket));
	CHECK(fk_queue_is_done(&queue, ticket, &done) == FK_OK && !done);

	drain();
	CHECK(fk_queue_is_done(&queue, ticket, &done) == FK_OK && done);
	CHECK(memcmp(heard.tags, (uint32_t[]){1, ROOM_TAG, 3, 2, 0}, 5 * sizeof(uint32_t)) == 0);
	CHECK(heard.results[2] == FK_OK && heard.results[3] == FK_ERR_CLOCK_BACKWARDS);
	CHECK_OK(fk_records_get(&node.records, 7, value, sizeof(value), &record));
	CHECK(strcmp(value, "abc") == 0 && record.is_protected);
}

static void a_reservation_ends_once(void)
{
	fk_reservation_t kept, released;
	char found[3];
	void *value;

	start();
	CHECK_RESULT(fk_queue_reserve(&queue, VALUE_SIZE + 1, &kept, &value), FK_ERR_TOO_LARGE);
	CHECK_OK(fk_queue_reserve(&queue, 1, &released, &value));
	CHECK_OK(fk_queue_reserve(&queue, 3, &kept, &value));
	memcpy(value, "in", 3);
	CHECK_OK(fk_queue_release(&released));
	CHECK_RESULT(fk_queue_release(&released), FK_ERR_NOT_INITIALIZED);
	CHECK_RESULT(fk_queue_commit(&kept, request(&node.records, 0, 1)), FK_ERR_INVALID_ARGUMENT);
	CHECK_OK(fk_queue_commit(&kept, request(&node.records, FK_REQUEST_PUT, 1)));
	CHECK_RESULT(fk_queue_commit(&kept, request(&node.records, FK_REQUEST_PUT, 2)),
		     FK_ERR_NOT_INITIALIZED);
	drain();
	CHECK_OK(fk_records_get(&node.records, 7, found, sizeof(found), NULL));
	CHECK(heard.count == 1 && strcmp(found, "in") == 0);
}

static void an_io_error_is_retried_a_bounded_number_of_times(void)
{
	fk_log_status_t status;

	for (pauses_until_recovery = 3; pauses_until_recovery <= 4; pauses_until_recovery++) {
		bool recovers = pauses_until_recovery == 3;

		start();
		node.log_chip.programs_until_cut = 1;
		CHECK_OK(fk_queue_submit(&queue, request(&node.log, FK_REQUEST_APPEND_BLOB, 1),
					 "event", 5));
		drain();
		CHECK(heard.count == 1 && pauses == 3);
		CHECK_RESULT(heard.results[0], recovers ? FK_OK : FK_ERR_IO);
		if (recovers) {
			CHECK_OK(fk_log_status(&node.log, &status));
			CHECK(status.entries == 1 && status.next_seq == heard.last_seq + 1);
		}
	}
}

static void bad_arguments_are_refused(void)
{
	static fk_queue_t unused;
	const fk_request_t *put = request(&node.log, FK_REQUEST_PUT, 1);

	start();
	CHECK_RESULT(fk_queue_submit(&unused, put, "", 0), FK_ERR_NOT_INITIALIZED);
	CHECK_RESULT(fk_queue_init(&unused, slots, 0, values, 1), FK_ERR_INVALID_ARGUMENT);
	CHECK_RESULT(fk_queue_submit(&queue, NULL, "", 0), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_queue_submit(&queue, put, NULL, 1), FK_ERR_BAD_POINTER);
	CHECK_RESULT(fk_queue_submit_samples(&queue, put, NULL, 0), FK_ERR_INVALID_ARGUMENT);
	CHECK_RESULT(fk_queue_run_next(&queue, NULL, NULL), FK_ERR_BAD_POINTER);

	/* Only the worker can tell that a log takes no put. */
	CHECK_OK(fk_queue_submit(&queue, put, "", 0));
	drain();
	CHECK(heard.count == 1 && heard.results[0] == FK_ERR_INVALID_ARGUMENT);
}

int main(void)
{
	RUN(requests_run_in_order_and_room_is_announced);
	RUN(a_reservation_ends_once);
	RUN(an_io_error_is_retried_a_bounded_number_of_times);
	RUN(bad_arguments_are_refused);
	return check_summary();
}
