//! UTC days and their pushed marks.

use core::ffi::c_int;

use flashkeep::forward::{DAY_MS, Delivery, day_of, next_day};

use super::logger::{fk_logger_t, with_logger};
use crate::error::Code;
use crate::pointer::Output;

/// Milliseconds in a day. Day `d` starts at `(int64_t)d * FK_DAY_MS`.
pub const FK_DAY_MS: i64 = 86_400_000;
const _: () = assert!(FK_DAY_MS == DAY_MS);

/// The entries dated on one UTC day.
#[repr(C)]
pub struct fk_day_t {
    /// The lowest sequence number.
    pub first_seq: u64,
    /// The highest. After a clock correction, other days' entries may lie between the two.
    pub last_seq: u64,
    /// Counted from 1970-01-01.
    pub day: i32,
    /// How many the log still holds.
    pub entries: u32,
    /// How many of those are marked as pushed, or acknowledged on every cursor.
    pub pushed: u32,
    /// Zero.
    pub reserved: [u32; 3],
}

/// The UTC day of a time, counted from 1970-01-01.
#[unsafe(no_mangle)]
pub extern "C" fn fk_day_of(time_ms: i64) -> i32 {
    day_of(time_ms)
}

/// Describes the first day from @p from_day on that has entries, by reading them.
///
/// Start a listing at INT32_MIN.
///
/// @retval FK_ERR_END There is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_logger_next_day(
    logger: *mut fk_logger_t,
    from_day: i32,
    day: *mut fk_day_t,
) -> c_int {
    unsafe {
        with_logger(logger, &mut |logger, log, records| {
            let output = Output::required(day)?;
            let mut delivery = Delivery::NONE;
            delivery.reload(records)?;
            let day = next_day(log, logger.scratch(), &delivery, from_day)?;
            let day = day.ok_or(Code::END)?;
            output.set(fk_day_t {
                first_seq: day.first_seq,
                last_seq: day.last_seq,
                day: day.day,
                entries: day.entries,
                pushed: day.pushed,
                reserved: [0; 3],
            })
        })
    }
}

/// Marks the entries that these days hold now as pushed, for good.
///
/// @param logger A logger.
/// @param first_day The first of them, or INT32_MIN for all up to @p last_day.
/// @param last_day The last of them.
/// @retval FK_ERR_FULL It would make more than 16 marked runs with unpushed entries between them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_logger_mark_pushed(
    logger: *mut fk_logger_t,
    first_day: i32,
    last_day: i32,
) -> c_int {
    unsafe {
        with_logger(logger, &mut |logger, log, records| {
            Ok(logger.mark_pushed(log, records, first_day..=last_day)?)
        })
    }
}
