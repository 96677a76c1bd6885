/*
 * The clock driver of qemu_cortex_m0 sets its comparator and then clears the event. If the host
 * holds QEMU up until the deadline has passed, the interrupt is lost, and every sleep lasts until
 * the counter wraps, 71 minutes later. A second timer looks for that and raises the interrupt.
 */

#include <hal/nrf_timer.h>
#include <zephyr/init.h>
#include <zephyr/irq.h>

#define PERIOD_US 50000

static void raise_if_overdue(const void *unused)
{
	nrf_timer_event_clear(NRF_TIMER1, NRF_TIMER_EVENT_COMPARE0);
	nrf_timer_task_trigger(NRF_TIMER0, NRF_TIMER_TASK_CAPTURE2);

	uint32_t now = nrf_timer_cc_get(NRF_TIMER0, NRF_TIMER_CC_CHANNEL2);
	uint32_t deadline = nrf_timer_cc_get(NRF_TIMER0, NRF_TIMER_CC_CHANNEL0);

	if (deadline != 0 && (int32_t)(now - deadline) > 0) {
		NVIC_SetPendingIRQ(TIMER0_IRQn);
	}
}

static int start(void)
{
	IRQ_CONNECT(TIMER1_IRQn, 1, raise_if_overdue, NULL, 0);
	irq_enable(TIMER1_IRQn);
	nrf_timer_prescaler_set(NRF_TIMER1, NRF_TIMER_FREQ_1MHz);
	nrf_timer_cc_set(NRF_TIMER1, NRF_TIMER_CC_CHANNEL0, PERIOD_US);
	nrf_timer_shorts_enable(NRF_TIMER1, NRF_TIMER_SHORT_COMPARE0_CLEAR_MASK);
	nrf_timer_int_enable(NRF_TIMER1, NRF_TIMER_INT_COMPARE0_MASK);
	nrf_timer_task_trigger(NRF_TIMER1, NRF_TIMER_TASK_START);
	return 0;
}

SYS_INIT(start, POST_KERNEL, 0);
