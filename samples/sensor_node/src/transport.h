/* What the node needs of a radio. It has the shape of an unconfirmed LoRaWAN uplink. */

#ifndef TRANSPORT_H_
#define TRANSPORT_H_

#include <stddef.h>
#include <stdint.h>

#define TRANSPORT_PAYLOAD_SIZE 51

/*
 * Returns 0 once the payload has left, whether or not it arrives, and gives the frame's count.
 * Counts rise by one and must not start over at a reboot: a hole in them tells the receiver what
 * to ask for. Pass its request to uplink_resend().
 */
int transport_send(const uint8_t *payload, size_t length, uint32_t *frame_count);

#endif
