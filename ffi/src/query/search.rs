//! Answering a query.

use core::ffi::{c_char, c_int, c_void};

use flashkeep::Error;
use flashkeep::forward::{Plan, Query, Search, Summary, summarize};
use flashkeep::log::ChannelState;

use super::{fk_query_t, fk_subject_t};
use crate::error::Code;
use crate::handle::{call, end, handle, init, with};
use crate::log::sample::fk_sample_t;
use crate::log::{fk_channel_state_t, fk_log_t};
use crate::pointer::{Output, Storage, bytes_mut, checked, slice_mut};
use crate::reader::entry::fk_entry_t;
use crate::reader::fk_reader_t;
use crate::reader::source::{self, Bound};

/// Room for a page token, with its terminator.
pub const FK_PAGE_TOKEN_SIZE: usize = 33;

/// The memory of a search.
#[repr(C)]
pub struct fk_search_t {
    opaque_reader: fk_reader_t,
    opaque: [u64; 40],
}
handle!(fk_search_t, b'S', Bound<Search<'static>>);

/// Out of line, so that no copy of the search is on the stack while its plan is made.
#[inline(never)]
unsafe fn install(
    handle: *mut fk_search_t,
    log: *mut fk_log_t,
    channels: &'static mut [ChannelState],
    query: &Query,
    plan: Plan,
) -> Result<(), Code> {
    let source = Search::planned(channels, query, plan);
    unsafe { init(handle, Bound { log, source }) }
}

/// As fk_reader_init(), for a query. It reads the mounted log to find a page or the latest matches.
///
/// @retval FK_ERR_INVALID_ARGUMENT The query is malformed, or its page token belongs to another.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_search_init(
    search: *mut fk_search_t,
    log: *mut fk_log_t,
    query: *const fk_query_t,
    channels: *mut fk_channel_state_t,
    channel_count: usize,
) -> c_int {
    unsafe {
        call(log, |opened| {
            checked(search)?;
            let query = fk_query_t::read(query)?;
            let channels = Storage::new(channels, channel_count)?;
            // An earlier search in this memory may have had the same channel states.
            end(search);
            let channels = channels.fill(ChannelState::NEW);
            let plan = Plan::new(opened, channels, &query)?;
            install(search, log, channels, &query, plan)
        })
    }
}

/// As fk_reader_next(). Gaps that may have held matches are given too, and do not count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_search_next(search: *mut fk_search_t, entry: *mut fk_entry_t) -> c_int {
    unsafe { source::next!(Search, search, entry) }
}

/// As fk_reader_samples().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_search_samples(
    search: *mut fk_search_t,
    samples: *mut fk_sample_t,
    capacity: usize,
    count: *mut usize,
) -> c_int {
    unsafe { source::samples!(Search, search, samples, capacity, count) }
}

/// As fk_reader_blob().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_search_blob(
    search: *mut fk_search_t,
    offset: u32,
    data: *mut c_void,
    capacity: usize,
    length: *mut usize,
) -> c_int {
    unsafe { source::blob!(search, offset, data, capacity, length) }
}

/// Gives a number from the entry that fk_search_next() last gave.
///
/// @retval FK_ERR_NOT_FOUND It has no such number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_search_value(
    search: *mut fk_search_t,
    subject: *const fk_subject_t,
    value: *mut f32,
) -> c_int {
    unsafe {
        call(search, |Bound { log, source }| {
            let (value, subject) = (Output::required(value)?, fk_subject_t::read(subject)?);
            let found = with(*log, |log| Ok(source.value(log, &subject)?))?;
            value.set(found.ok_or(Error::NotFound)?)
        })
    }
}

/// Writes a token for fk_query_t::page. It stays good across appends and reboots.
///
/// @param search The search.
/// @param after The page after the last entry given so far, or else the one before the first.
/// @param[out] token A terminated string. Its page may be empty.
/// @param capacity At least #FK_PAGE_TOKEN_SIZE.
/// @retval FK_ERR_NOT_FOUND No entry has been given.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_search_page(
    search: *mut fk_search_t,
    after: bool,
    token: *mut c_char,
    capacity: usize,
) -> c_int {
    unsafe {
        call(search, |Bound { source, .. }| {
            let room = bytes_mut(token.cast(), capacity)?.first_chunk_mut::<FK_PAGE_TOKEN_SIZE>();
            let [text @ .., terminator] = room.ok_or(Error::BufferTooSmall)?;
            let page = if after {
                source.next_page()
            } else {
                source.previous_page()
            };
            (*text, *terminator) = (page.ok_or(Error::NotFound)?.text(), 0);
            Ok(())
        })
    }
}

/// The finite values of one interval. While `count` is 0 the other fields are NaN.
#[repr(C)]
pub struct fk_summary_t {
    /// How many there are.
    pub count: u32,
    /// The least.
    pub min: f32,
    /// The greatest.
    pub max: f32,
    /// Their mean.
    pub mean: f32,
    /// Used while summing.
    pub opaque: f32,
}

const _: () = assert!(
    size_of::<fk_summary_t>() == size_of::<Summary>()
        && core::mem::offset_of!(fk_summary_t, mean) == core::mem::offset_of!(Summary, mean)
);

/// Sums up one number over the results of a query, in a single pass.
///
/// @param log A mounted log.
/// @param query Its channel is replaced by the subject's. NULL asks for everything.
/// @param subject The number.
/// @param interval_ms Summary `i` covers this long from `from_ms + i * interval_ms`. UINT64_MAX
/// gives one summary of everything, and needs no `from_ms`.
/// @param scratch Used only during the call.
/// @param scratch_count As many as the log has channel states.
/// @param[out] summaries One for each interval. Unspecified after a failure.
/// @param count How many intervals.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_log_summarize(
    log: *mut fk_log_t,
    query: *const fk_query_t,
    subject: *const fk_subject_t,
    interval_ms: u64,
    scratch: *mut fk_channel_state_t,
    scratch_count: usize,
    summaries: *mut fk_summary_t,
    count: usize,
) -> c_int {
    unsafe {
        call(log, |log| {
            let (query, subject) = (fk_query_t::read(query)?, fk_subject_t::read(subject)?);
            let summaries = slice_mut(summaries.cast(), count)?;
            let scratch = Storage::new(scratch, scratch_count)?.fill(ChannelState::NEW);
            Ok(summarize(
                log,
                scratch,
                &query,
                &subject,
                interval_ms,
                summaries,
            )?)
        })
    }
}
