#ifndef WALL_CLOCK_H_
#define WALL_CLOCK_H_

#include <zephyr/device.h>

#define DATE_STYLE_ISO 0

/*
 * The kits have no battery-backed clock, so after a boot time goes on from the log's last good
 * time. The shell command `clock TIME` sets it.
 */
int wall_clock_resume(const struct device *log);

/* Unix milliseconds. */
int64_t wall_clock_now(void);

#endif
