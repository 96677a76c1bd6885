#ifndef UPLOAD_H_
#define UPLOAD_H_

#include <zephyr/device.h>

/* Sends all that is new. After a power cut a few events may go twice, but none is left out. */
int upload_events(const struct device *events);

#endif
