/* SPDX-License-Identifier: Apache-2.0 */
/* Generated from ffi/src by scripts/header. Do not edit. */

/**
 * @file
 * @brief Power-fail-safe storage of measurements, events and settings on EEPROM and flash.
 *
 * - A function returns 0 or a negative FK_ERR_* value, which fk_strerror() describes.
 * - The handle comes first and outputs last. A failed call leaves its outputs alone, except for
 *   byte buffers that it was reading into.
 * - All memory is the caller's. A handle must not be copied or moved, and needs no closing.
 * - Pointers are checked for null and alignment. An empty array may be NULL.
 * - Nothing here locks: make one call at a time on a store and its readers.
 * - After #FK_ERR_IO a write may or may not have taken effect. The next call finds out.
 */

#ifndef FLASHKEEP_FLASHKEEP_H_
#define FLASHKEEP_FLASHKEEP_H_

#include <flashkeep/error.h>
#include <flashkeep/medium.h>
#include <flashkeep/log.h>
#include <flashkeep/reader.h>
#include <flashkeep/records.h>
#include <flashkeep/settings.h>
#include <flashkeep/text.h>
#include <flashkeep/packet.h>
#include <flashkeep/forward.h>
#include <flashkeep/query.h>
#include <flashkeep/queue.h>
#include <flashkeep/archive.h>
#include <flashkeep/legacy.h>

#endif /* FLASHKEEP_FLASHKEEP_H_ */
