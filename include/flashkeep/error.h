/* SPDX-License-Identifier: Apache-2.0 */
/* Generated from ffi/src by scripts/header. Do not edit. */

/**
 * @file
 * @brief Results and their texts.
 */

#ifndef FLASHKEEP_ERROR_H_
#define FLASHKEEP_ERROR_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/** Success. */
#define FK_OK                    0
/** The driver failed. A write may or may not have taken effect; the next call finds out. */
#define FK_ERR_IO                -1001
/** Mount found nothing on the medium. */
#define FK_ERR_BLANK             -1002
/** Mount found data that is not this kind of store. */
#define FK_ERR_FOREIGN           -1003
/** Mount found a store that was formatted with another geometry. */
#define FK_ERR_OTHER_GEOMETRY    -1004
/** The store was written by a later release. */
#define FK_ERR_NEWER_FORMAT      -1005
/** No store can live on this geometry. */
#define FK_ERR_INVALID_GEOMETRY  -1006
/** The store is neither mounted nor formatted. */
#define FK_ERR_NOT_MOUNTED       -1007
/** An argument is outside its documented range. */
#define FK_ERR_INVALID_ARGUMENT  -1008
/** The data does not fit one block. */
#define FK_ERR_TOO_LARGE         -1009
/** The caller's buffer is too small. */
#define FK_ERR_BUFFER_TOO_SMALL  -1010
/** There is no room, and nothing may be reclaimed. */
#define FK_ERR_FULL              -1011
/** A group has more channels than the codec state. */
#define FK_ERR_TOO_MANY_CHANNELS -1012
/** A group names one channel twice. */
#define FK_ERR_DUPLICATE_CHANNEL -1013
/** There is no such record or entry. */
#define FK_ERR_NOT_FOUND         -1014
/** The key is already in use. */
#define FK_ERR_ALREADY_EXISTS    -1015
/** Stored data fails its checksum. */
#define FK_ERR_DAMAGED           -1016
/** A block fails to erase or to keep what is written, and no other can take its place. */
#define FK_ERR_WORN_OUT          -1017
/** A factory reset locked the store until the next boot. */
#define FK_ERR_LOCKED            -1018
/** The write needs a compaction, and compaction is paused. */
#define FK_ERR_PAUSED            -1019
/** The queue has no room. */
#define FK_ERR_QUEUE_FULL        -1020
/** The entry is dated before the last good time. */
#define FK_ERR_CLOCK_BACKWARDS   -1021
/** The entry is dated too far after the last good time. */
#define FK_ERR_CLOCK_JUMP        -1022
/** The day's byte cap is reached. */
#define FK_ERR_DAILY_CAP         -1023
/** The factory reset code is wrong or not configured. */
#define FK_ERR_WRONG_CODE        -1024
/** A pointer is null or misaligned. */
#define FK_ERR_BAD_POINTER       -1101
/** The handle was not initialised, or was copied or moved since. */
#define FK_ERR_NOT_INITIALIZED   -1102
/** Another call is using the handle, as when a driver callback calls its own store. */
#define FK_ERR_BUSY              -1103
/** An iteration has nothing more to give for now. */
#define FK_ERR_END               -1104
/** The source of a migration was not written by the system named. */
#define FK_ERR_WRONG_SYSTEM      -1201
/** The source of a migration is cut short. */
#define FK_ERR_TRUNCATED         -1202
/** The source of a migration is not the one that it began with. */
#define FK_ERR_SOURCE_CHANGED    -1203
/** The file system failed. A change may or may not have taken effect. */
#define FK_ERR_FILE_SYSTEM       -1301
/** The file system has no room. What was stored before is intact. */
#define FK_ERR_DISK_FULL         -1302
/** A device or table name breaks the rule of #fk_archive_path_t. */
#define FK_ERR_BAD_NAME          -1303
/** The product name is not at most 100 bytes of UTF-8. */
#define FK_ERR_BAD_PRODUCT       -1304
/** The table was never created. */
#define FK_ERR_NO_TABLE          -1305
/** The table exists with another kind of id. */
#define FK_ERR_OTHER_ID          -1306
/** The table's description fails its checksum. Creating the table again mends it. */
#define FK_ERR_BAD_DESCRIPTION   -1307
/** A file that flashkeep did not write for this hour has the hour's name. */
#define FK_ERR_FOREIGN_FILE      -1308
/** An archive holds only times from 1970 to 2106. */
#define FK_ERR_TIME_RANGE        -1309
/** The payload is longer than 65,535 bytes, or the hour's file would pass 2 GiB. */
#define FK_ERR_RECORD_SIZE       -1310
/** Days cannot be moved to where they are. */
#define FK_ERR_SAME_DIRECTORY    -1311

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Describes a result.
 *
 * @return A static text, never NULL.
 */
const char *fk_strerror(int result);

#ifdef __cplusplus
} // extern "C"
#endif // __cplusplus

#endif /* FLASHKEEP_ERROR_H_ */
