/* SPDX-License-Identifier: Apache-2.0 */

/**
 * @file
 * @brief Results as errno values, which differ between C libraries and so are mapped in C.
 */

#ifndef FLASHKEEP_TO_ERRNO_H_
#define FLASHKEEP_TO_ERRNO_H_

#include <errno.h>

#include <flashkeep/flashkeep.h>

/**
 * The negative errno value nearest to a result. Any value that is no FK_ERR_* passes through.
 */
static inline int fk_to_errno(int result)
{
	switch (result) {
	case FK_ERR_IO:
	case FK_ERR_WORN_OUT:
	case FK_ERR_FILE_SYSTEM:
		return -EIO;
	case FK_ERR_END:
		return -ENODATA;
	case FK_ERR_BLANK:
		return -ENOMSG;
	case FK_ERR_FOREIGN:
	case FK_ERR_FOREIGN_FILE:
	case FK_ERR_WRONG_SYSTEM:
	case FK_ERR_TRUNCATED:
	case FK_ERR_SOURCE_CHANGED:
		return -EILSEQ;
	case FK_ERR_OTHER_GEOMETRY:
		return -ENXIO;
	case FK_ERR_NEWER_FORMAT:
		return -ENOTSUP;
	case FK_ERR_INVALID_GEOMETRY:
	case FK_ERR_INVALID_ARGUMENT:
	case FK_ERR_DUPLICATE_CHANNEL:
	case FK_ERR_BAD_NAME:
	case FK_ERR_BAD_PRODUCT:
	case FK_ERR_SAME_DIRECTORY:
		return -EINVAL;
	case FK_ERR_NOT_MOUNTED:
	case FK_ERR_NOT_INITIALIZED:
		return -ENODEV;
	case FK_ERR_TOO_LARGE:
	case FK_ERR_RECORD_SIZE:
		return -EMSGSIZE;
	case FK_ERR_BUFFER_TOO_SMALL:
	case FK_ERR_TOO_MANY_CHANNELS:
		return -ENOBUFS;
	case FK_ERR_FULL:
	case FK_ERR_DAILY_CAP:
	case FK_ERR_DISK_FULL:
		return -ENOSPC;
	case FK_ERR_NOT_FOUND:
	case FK_ERR_NO_TABLE:
		return -ENOENT;
	case FK_ERR_ALREADY_EXISTS:
	case FK_ERR_OTHER_ID:
		return -EEXIST;
	case FK_ERR_DAMAGED:
	case FK_ERR_BAD_DESCRIPTION:
		return -EBADMSG;
	case FK_ERR_LOCKED:
	case FK_ERR_WRONG_CODE:
		return -EACCES;
	case FK_ERR_PAUSED:
	case FK_ERR_QUEUE_FULL:
		return -EAGAIN;
	case FK_ERR_CLOCK_BACKWARDS:
	case FK_ERR_CLOCK_JUMP:
	case FK_ERR_TIME_RANGE:
		return -ERANGE;
	case FK_ERR_BAD_POINTER:
		return -EFAULT;
	case FK_ERR_BUSY:
		return -EBUSY;
	default:
		return result;
	}
}

#endif /* FLASHKEEP_TO_ERRNO_H_ */
