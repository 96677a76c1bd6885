//! Reading a log by number, time and channel.
//!
//! ```c
//! /* clang-format off */
//! /** Initialises a #fk_selection_t that selects everything, oldest first. */
//! #define FK_SELECTION_ALL {0, UINT64_MAX, INT64_MIN, INT64_MAX, 0, FK_ANY_CHANNEL, false, {0}}
//! /* clang-format on */
//! ```

pub mod entry;
pub(crate) mod source;

use core::ffi::{c_int, c_void};

use flashkeep::Error;
use flashkeep::log::{Channel, ChannelState, Reader, Selection};

use self::entry::fk_entry_t;
use self::source::Bound;
use crate::error::Code;
use crate::handle::{call, handle, init};
use crate::log::sample::fk_sample_t;
use crate::log::{fk_channel_state_t, fk_log_t};
use crate::pointer::{Storage, all_zero, checked, input};

/// For fk_selection_t::channel: groups of any channels, and blobs.
pub const FK_ANY_CHANNEL: i16 = -1;

/// Which entries to read. Start from #FK_SELECTION_ALL; a zeroed selection is refused.
#[repr(C)]
pub struct fk_selection_t {
    /// The lowest sequence number. 0 starts at the oldest entry, with no gap before it.
    pub first_seq: u64,
    /// One past the highest sequence number.
    pub end_seq: u64,
    /// The earliest time.
    pub from_ms: i64,
    /// One past the latest time.
    pub to_ms: i64,
    /// Only this many of the newest matches, or 0 for all.
    pub latest: u32,
    /// Only samples of this channel, or #FK_ANY_CHANNEL.
    pub channel: i16,
    /// Read backwards. In a library without the `newest-first` feature, this and `latest` make
    /// fk_reader_next() fail with #FK_ERR_INVALID_ARGUMENT.
    pub newest_first: bool,
    /// Must be zero.
    pub reserved: [u8; 9],
}

impl fk_selection_t {
    /// Narrows `result`, which starts as [`Selection::ALL`]. Null leaves it so.
    #[inline(never)]
    pub(crate) unsafe fn read(selection: *const Self, result: &mut Selection) -> Result<(), Code> {
        if selection.is_null() {
            return Ok(());
        }
        let given = unsafe { input(selection) }?;
        all_zero(&given.reserved)?;
        if given.end_seq == 0 || !(FK_ANY_CHANNEL..=255).contains(&given.channel) {
            return Err(Error::InvalidArgument.into());
        }
        result.first_seq = given.first_seq;
        result.end_seq = given.end_seq;
        result.from = given.from_ms;
        result.to = given.to_ms;
        result.latest = (given.latest != 0).then_some(given.latest);
        result.newest_first = given.newest_first;
        result.channel = u8::try_from(given.channel).ok().map(Channel);
        Ok(())
    }
}

/// The memory of a reader.
#[repr(C)]
pub struct fk_reader_t {
    opaque: [u64; 104],
    opaque_words: [usize; 8],
}
handle!(fk_reader_t, b'R', Bound<Reader<'static>>);

/// Sets up a reader. It stays valid across appends, and needs no closing.
///
/// @param reader Its memory.
/// @param log Kept by pointer. A call on the reader counts as one on the log.
/// @param selection Copied. NULL selects everything, oldest first.
/// @param channels Kept by pointer, and not those of the log.
/// @param channel_count At least as many as the log was written with.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_reader_init(
    reader: *mut fk_reader_t,
    log: *mut fk_log_t,
    selection: *const fk_selection_t,
    channels: *mut fk_channel_state_t,
    channel_count: usize,
) -> c_int {
    // Entering the log also refuses a callback that would replace a reader in mid-call.
    unsafe {
        call(log, |_| {
            checked(reader)?;
            let mut wanted = Selection::ALL;
            fk_selection_t::read(selection, &mut wanted)?;
            let channels = Storage::new(channels, channel_count)?.fill(ChannelState::NEW);
            let source = Reader::new(channels, wanted);
            init(reader, Bound { log, source })
        })
    }
}

/// Moves to the next entry or gap.
///
/// @retval FK_ERR_END Nothing more for now. A reader that goes oldest first sees later appends.
/// @retval FK_ERR_TOO_MANY_CHANNELS The reader has fewer channel states than the entry needs, and
/// than its log has.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_reader_next(reader: *mut fk_reader_t, entry: *mut fk_entry_t) -> c_int {
    unsafe { source::next!(Reader, reader, entry) }
}

/// Copies the samples of the group that fk_reader_next() last gave.
///
/// @param reader The reader.
/// @param[out] samples All of the group, or only the selected channel.
/// @param capacity Room in @p samples: at least fk_entry_t::length.
/// @param[out] count How many were copied. May be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_reader_samples(
    reader: *mut fk_reader_t,
    samples: *mut fk_sample_t,
    capacity: usize,
    count: *mut usize,
) -> c_int {
    unsafe { source::samples!(Reader, reader, samples, capacity, count) }
}

/// Copies a part of the blob that fk_reader_next() last gave.
///
/// @param reader The reader.
/// @param offset Where in the blob to start.
/// @param[out] data As much from there as fits.
/// @param capacity Room in @p data.
/// @param[out] length How many bytes were copied. May be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_reader_blob(
    reader: *mut fk_reader_t,
    offset: u32,
    data: *mut c_void,
    capacity: usize,
    length: *mut usize,
) -> c_int {
    unsafe { source::blob!(reader, offset, data, capacity, length) }
}
