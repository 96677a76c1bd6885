//! Appending under the clock guard and the daily cap.

use core::ffi::{c_int, c_void};

use flashkeep::forward::tag;

use super::logger::{fk_logger_t, with_logger};
use crate::handle::with;
use crate::log::batch::fk_batch_t;
use crate::log::sample::{fk_sample_t, group};
use crate::log::status::FK_NO_TIME;
use crate::pointer::{Output, bytes};

/// A blob of no stated form. Tags from 128 up are the application's.
pub const FK_TAG_BYTES: u8 = 0;
/// JSON text. Conditions and summaries can look at the top-level fields of an object.
pub const FK_TAG_JSON: u8 = 1;
/// MessagePack.
pub const FK_TAG_MESSAGE_PACK: u8 = 2;
/// CBOR.
pub const FK_TAG_CBOR: u8 = 3;
/// UTF-8 text.
pub const FK_TAG_TEXT: u8 = 4;
const _: () = assert!(
    FK_TAG_BYTES == tag::BYTES
        && FK_TAG_JSON == tag::JSON
        && FK_TAG_MESSAGE_PACK == tag::MESSAGE_PACK
        && FK_TAG_CBOR == tag::CBOR
        && FK_TAG_TEXT == tag::TEXT
);

/// As fk_log_append(), under the logger's rules.
///
/// @retval FK_ERR_CLOCK_BACKWARDS, FK_ERR_CLOCK_JUMP See fk_logger_accept_time().
/// @retval FK_ERR_DAILY_CAP The entry's day has taken its bytes.
/// @retval FK_ERR_FULL Entries that are not delivered fill the log.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_logger_append(
    logger: *mut fk_logger_t,
    time_ms: i64,
    samples: *const fk_sample_t,
    count: usize,
    seq: *mut u64,
) -> c_int {
    unsafe {
        with_logger(logger, &mut |logger, log, records| {
            let seq = Output::optional(seq)?;
            seq.set(logger.append(log, records, time_ms, group(samples, count)?)?)
        })
    }
}

/// As fk_log_append_blob(), with the checks of fk_logger_append().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_logger_append_blob(
    logger: *mut fk_logger_t,
    time_ms: i64,
    tag: u8,
    data: *const c_void,
    length: usize,
    seq: *mut u64,
) -> c_int {
    unsafe {
        with_logger(logger, &mut |logger, log, records| {
            let seq = Output::optional(seq)?;
            seq.set(logger.append_blob(log, records, time_ms, tag, bytes(data, length)?)?)
        })
    }
}

/// As fk_log_commit(). Each group is judged against the one before; one refusal refuses all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_logger_commit(
    logger: *mut fk_logger_t,
    batch: *mut fk_batch_t,
    first_seq: *mut u64,
) -> c_int {
    unsafe {
        with_logger(logger, &mut |logger, log, records| {
            let first_seq = Output::optional(first_seq)?;
            with(batch, |batch| {
                let numbers = logger.commit(log, records, batch.groups())?;
                batch.clear();
                first_seq.set(numbers.start)
            })
        })
    }
}

/// Gives the time that the next entry is judged against, or #FK_NO_TIME if there is none yet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_logger_last_good_time(
    logger: *mut fk_logger_t,
    time_ms: *mut i64,
) -> c_int {
    unsafe {
        with_logger(logger, &mut |logger, log, records| {
            let time_ms = Output::required(time_ms)?;
            time_ms.set(logger.last_good_time(log, records)?.unwrap_or(FK_NO_TIME))
        })
    }
}

/// Declares the clock right: @p time_ms becomes the last good time, earlier or later than before.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_logger_accept_time(logger: *mut fk_logger_t, time_ms: i64) -> c_int {
    unsafe {
        with_logger(logger, &mut |logger, log, records| {
            Ok(logger.accept_time(log, records, time_ms)?)
        })
    }
}
