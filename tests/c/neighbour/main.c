/* The queue in one program with lib.rs. Each keeps to its own critical section. */

#include "support/check.h"

uint32_t neighbour_enter(void);

static void the_queue_leaves_the_other_critical_section_alone(void)
{
	static fk_queue_t queue;
	static fk_queue_slot_t slot;
	const fk_request_t request = {.operation = FK_REQUEST_DELETE};

	CHECK(neighbour_enter() == 101);
	CHECK_OK(fk_queue_init(&queue, &slot, 1, NULL, 0));
	CHECK_OK(fk_queue_submit(&queue, &request, NULL, 0));
	CHECK_RESULT(fk_queue_submit(&queue, &request, NULL, 0), FK_ERR_QUEUE_FULL);
	CHECK(neighbour_enter() == 102);
}

int main(void)
{
	RUN(the_queue_leaves_the_other_critical_section_alone);
	return check_summary();
}
