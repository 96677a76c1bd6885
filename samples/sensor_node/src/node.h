#ifndef NODE_H_
#define NODE_H_

#include <zephyr/device.h>

extern const struct device *const measurements;

/* Logs each quantity at its own rate. */
FUNC_NORETURN void sampling_run(void);

/* Names a quantity and tells its period. Returns NULL past the last one. */
const char *sampling_describe(size_t index, uint32_t *period_s);

/* Saves a period as a setting. 0 stops that quantity. */
int sampling_set_period(size_t index, uint32_t period_s);

/* Sends the next packets of the backlog, as happens every CONFIG_UPLINK_PERIOD_S. */
int uplink_send_backlog(void);

/* Sends again what a frame carried. Call it from a thread when the receiver reports one missing. */
int uplink_resend(uint32_t frame_count);

#endif
