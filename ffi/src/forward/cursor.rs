//! Durable upload cursors.

use core::ffi::c_int;

use flashkeep::Error;
use flashkeep::forward::{Cursor, Delivery, MAX_CURSORS, Position};

use super::logger::{fk_logger_t, with_logger};
use crate::error::Code;
use crate::pointer::{Output, all_zero, input};

/// Cursors are numbered from 0 up to this, exclusive.
pub const FK_MAX_CURSORS: u8 = 8;
const _: () = assert!(FK_MAX_CURSORS == MAX_CURSORS);

/// A place between two entries. Take it from a cursor or an upload.
#[repr(C)]
pub struct fk_position_t {
    /// The first sequence number after the place.
    pub seq: u64,
    /// How many entries the log had stored before it, wrapping.
    pub ordinal: u32,
    /// Zero.
    pub reserved: [u8; 4],
}

impl fk_position_t {
    pub(crate) unsafe fn read(position: *const Self) -> Result<Position, Code> {
        let &Self {
            seq,
            ordinal,
            reserved,
        } = unsafe { input(position) }?;
        all_zero(&reserved).map(|()| Position { seq, ordinal })
    }
}

impl From<Position> for fk_position_t {
    fn from(Position { seq, ordinal }: Position) -> Self {
        Self {
            seq,
            ordinal,
            reserved: [0; 4],
        }
    }
}

/// Where a consumer stands.
#[repr(C)]
pub struct fk_cursor_t {
    /// Everything before it is acknowledged.
    pub position: fk_position_t,
    /// Entries after it that the log still holds.
    pub pending: u32,
    /// Entries after it that were overwritten.
    pub lost: u32,
    /// Zero.
    pub reserved: [u32; 2],
}

impl From<Cursor> for fk_cursor_t {
    fn from(cursor: Cursor) -> Self {
        Self {
            position: cursor.position.into(),
            pending: cursor.pending,
            lost: cursor.lost,
            reserved: [0; 2],
        }
    }
}

/// Tells where a cursor stands. The first call opens it, at the oldest entry.
///
/// From then on, what it has not passed does not count as delivered.
///
/// @param logger A logger.
/// @param id Below #FK_MAX_CURSORS.
/// @param[out] cursor May be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_logger_open_cursor(
    logger: *mut fk_logger_t,
    id: u8,
    cursor: *mut fk_cursor_t,
) -> c_int {
    unsafe {
        with_logger(logger, &mut |logger, log, records| {
            Output::optional(cursor)?.set(logger.cursor(log, records, id)?.into())
        })
    }
}

/// Tells where a cursor stands, and writes nothing.
///
/// @retval FK_ERR_NOT_FOUND It is not open.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_logger_find_cursor(
    logger: *mut fk_logger_t,
    id: u8,
    cursor: *mut fk_cursor_t,
) -> c_int {
    unsafe {
        with_logger(logger, &mut |_, log, records| {
            let cursor = Output::required(cursor)?;
            let mut delivery = Delivery::NONE;
            delivery.reload(records)?;
            let position = delivery.cursor(id).ok_or(Error::NotFound)?;
            cursor.set(Cursor::at(log, position)?.into())
        })
    }
}

/// Moves a cursor past every entry up to and including @p seq, for good. It never moves back.
///
/// @retval FK_ERR_INVALID_ARGUMENT The log has not reached that number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_logger_acknowledge(
    logger: *mut fk_logger_t,
    id: u8,
    seq: u64,
) -> c_int {
    unsafe {
        with_logger(logger, &mut |logger, log, records| {
            Ok(logger.acknowledge(log, records, id, seq)?)
        })
    }
}

/// As fk_logger_acknowledge(), up to a position from fk_upload_position().
///
/// The count of lost entries stays exact even if that place has been overwritten since.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_logger_advance(
    logger: *mut fk_logger_t,
    id: u8,
    position: *const fk_position_t,
) -> c_int {
    unsafe {
        with_logger(logger, &mut |logger, log, records| {
            Ok(logger.advance(log, records, id, fk_position_t::read(position)?)?)
        })
    }
}

/// Puts a cursor before @p seq, forward or back. 0 is the oldest entry and UINT64_MAX the end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_logger_seek_cursor(
    logger: *mut fk_logger_t,
    id: u8,
    seq: u64,
) -> c_int {
    unsafe {
        with_logger(logger, &mut |logger, log, records| {
            Ok(logger.seek_cursor(log, records, id, seq)?)
        })
    }
}

/// Forgets a cursor, so that it holds nothing back any more.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_logger_close_cursor(logger: *mut fk_logger_t, id: u8) -> c_int {
    unsafe {
        with_logger(logger, &mut |logger, log, records| {
            Ok(logger.close_cursor(log, records, id)?)
        })
    }
}
