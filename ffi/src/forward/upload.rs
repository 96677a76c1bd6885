//! Reading a log for a consumer who must account for every entry.

use core::ffi::{c_int, c_void};

use flashkeep::forward::Upload;
use flashkeep::log::ChannelState;

use super::cursor::fk_position_t;
use crate::handle::{call, handle, init};
use crate::log::sample::fk_sample_t;
use crate::log::{fk_channel_state_t, fk_log_t};
use crate::pointer::{Output, Storage, checked};
use crate::reader::entry::fk_entry_t;
use crate::reader::fk_reader_t;
use crate::reader::source::{self, Bound};

/// The memory of an upload: a reader whose numbers are firm and whose gaps are all counted.
#[repr(C)]
pub struct fk_upload_t {
    opaque_reader: fk_reader_t,
    opaque: [u64; 4],
}
handle!(fk_upload_t, b'U', Bound<Upload<'static>>);

/// As fk_reader_init(), oldest first from fk_cursor_t::position.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_upload_init(
    upload: *mut fk_upload_t,
    log: *mut fk_log_t,
    from: *const fk_position_t,
    channels: *mut fk_channel_state_t,
    channel_count: usize,
) -> c_int {
    unsafe {
        call(log, |_| {
            checked(upload)?;
            let from = fk_position_t::read(from)?;
            let channels = Storage::new(channels, channel_count)?.fill(ChannelState::NEW);
            let source = Upload::new(channels, from);
            init(upload, Bound { log, source })
        })
    }
}

/// As fk_reader_next(), after fk_log_settle(). No gap has #FK_UNKNOWN_COUNT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_upload_next(upload: *mut fk_upload_t, entry: *mut fk_entry_t) -> c_int {
    unsafe { source::next!(Upload, upload, entry) }
}

/// As fk_reader_samples().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_upload_samples(
    upload: *mut fk_upload_t,
    samples: *mut fk_sample_t,
    capacity: usize,
    count: *mut usize,
) -> c_int {
    unsafe { source::samples!(Upload, upload, samples, capacity, count) }
}

/// As fk_reader_blob().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_upload_blob(
    upload: *mut fk_upload_t,
    offset: u32,
    data: *mut c_void,
    capacity: usize,
    length: *mut usize,
) -> c_int {
    unsafe { source::blob!(upload, offset, data, capacity, length) }
}

/// Gives the place after the last entry or gap, for fk_logger_advance() once they have arrived.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_upload_position(
    upload: *mut fk_upload_t,
    position: *mut fk_position_t,
) -> c_int {
    unsafe {
        call(upload, |Bound { source, .. }| {
            Output::required(position)?.set(source.position().into())
        })
    }
}
