//! Which entries recent uplinks carried.

use core::ffi::c_int;

use flashkeep::forward::Uplink;
use flashkeep::packet::Place;

use super::logger::{fk_logger_t, with_logger};
use crate::pointer::{Output, all_zero, input};

/// The entries of one uplink. To send them again, give this range to fk_packet_pack().
#[repr(C)]
pub struct fk_uplink_t {
    /// The first of them.
    pub first_seq: u64,
    /// One past the last, whole or in part. For a packet: `next_seq + (next_offset != 0)`.
    pub end_seq: u64,
    /// Where in the first entry its packet started; mostly 0.
    pub offset: u32,
    /// The radio's frame count.
    pub frame_count: u32,
    /// Must be zero.
    pub reserved: [u8; 8],
}

/// Remembers an uplink, in place of the one fk_logger_config_t::uplinks frame counts before it.
///
/// Call it before sending, so that no reboot comes between the two.
///
/// @retval FK_ERR_INVALID_ARGUMENT The range is empty or beyond the log, or `uplinks` is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_logger_note_uplink(
    logger: *mut fk_logger_t,
    uplink: *const fk_uplink_t,
) -> c_int {
    unsafe {
        with_logger(logger, &mut |logger, log, records| {
            let given = input(uplink)?;
            all_zero(&given.reserved)?;
            let uplink = Uplink {
                frame_count: given.frame_count,
                first: Place {
                    seq: given.first_seq,
                    offset: given.offset,
                },
                end_seq: given.end_seq,
            };
            Ok(logger.note_uplink(log, records, uplink)?)
        })
    }
}

/// Tells which entries the uplink with @p frame_count carried.
///
/// @retval FK_ERR_NOT_FOUND It is not remembered.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_logger_find_uplink(
    logger: *mut fk_logger_t,
    frame_count: u32,
    uplink: *mut fk_uplink_t,
) -> c_int {
    unsafe {
        with_logger(logger, &mut |logger, log, records| {
            let output = Output::required(uplink)?;
            let Uplink { first, end_seq, .. } = logger.uplink(log, records, frame_count)?;
            output.set(fk_uplink_t {
                first_seq: first.seq,
                end_seq,
                offset: first.offset,
                frame_count,
                reserved: [0; 8],
            })
        })
    }
}
