//! Draining a log into a table.

use core::ffi::c_int;

use super::table::fk_archive_t;
use crate::forward::logger::{fk_logger_t, with_logger};
use crate::handle::with;
use crate::pointer::Output;

/// What one step of a drain did.
#[repr(C)]
pub struct fk_archive_drained_t {
    /// Where the cursor stands now.
    pub next_seq: u64,
    /// Entries that were written.
    pub written: u32,
    /// Entries that the table already had, as after a cut.
    pub present: u32,
    /// Entries that were overwritten or damaged in the log before they could be drained.
    pub lost: u32,
    /// The log has more.
    pub more: bool,
    /// Zero.
    pub reserved: [u8; 11],
}

/// Copies entries of one hour from a cursor into the table, and then moves the cursor past them.
///
/// Call it again while fk_archive_drained_t::more is set. Each entry ends up in the table exactly
/// once, whatever cuts and errors come between.
///
/// @param archive The writer.
/// @param logger The log's logger.
/// @param cursor Below #FK_MAX_CURSORS, and used for nothing else. The first call opens it.
/// @param limit The most entries in this step, from 1. They share a sync and a cursor write.
/// @param[out] drained What was done. May be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_archive_drain(
    archive: *mut fk_archive_t,
    logger: *mut fk_logger_t,
    cursor: u8,
    limit: u32,
    drained: *mut fk_archive_drained_t,
) -> c_int {
    unsafe {
        with_logger(logger, &mut |logger, log, records| {
            let output = Output::optional(drained)?;
            let step = with(archive, |table| {
                Ok(table.drain(logger, log, records, cursor, limit)?)
            })?;
            output.set(fk_archive_drained_t {
                next_seq: step.position.seq,
                written: step.written,
                present: step.present,
                lost: step.lost,
                more: step.more,
                reserved: [0; 11],
            })
        })
    }
}
