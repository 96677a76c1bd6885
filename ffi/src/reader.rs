//! Reading a log by number, time and channel.
//!
//! ```c
//! /* clang-format off */
//! /** Initialises a #fk_selection_t that selects everything, oldest first. */
//! #define FK_SELECTION_ALL {0, UINT64_MAX, INT64_MIN, INT64_MAX, 0, FK_ANY_CHANNEL, false, {0}}
//! /* clang-format on */
//! ```

use core::ffi::{c_int, c_void};

use flashkeep::Error;
use flashkeep::log::{Channel, ChannelState, Content, GapCause, Item, Reader, Selection, Stamp};

use crate::error::{Code, FK_ERR_END};
use crate::handle::{Handle, call, init, with};
use crate::log::sample::{copy_samples, fk_sample_t};
use crate::log::status::FK_NO_TIME;
use crate::log::{fk_channel_state_t, fk_log_t};
use crate::pointer::{Output, Storage, all_zero, bytes_mut, checked, input};

/// For fk_selection_t::channel: groups of any channels, and blobs.
pub const FK_ANY_CHANNEL: i16 = -1;

/// The entry is a group of measurements: see fk_reader_samples().
pub const FK_ENTRY_GROUP: u8 = 1;
/// The entry is opaque bytes: see fk_reader_blob().
pub const FK_ENTRY_BLOB: u8 = 2;
/// A run of sequence numbers has no entries.
pub const FK_ENTRY_GAP: u8 = 3;

/// Newer data took the place of the entries.
pub const FK_GAP_OVERWRITTEN: u8 = 1;
/// The entries fail their checksum.
pub const FK_GAP_DAMAGED: u8 = 2;
/// The numbers were skipped after a write was cut. Nothing acknowledged is lost.
pub const FK_GAP_INTERRUPTED: u8 = 3;

/// For fk_entry_t::length: nobody knows how many entries the gap held.
pub const FK_UNKNOWN_COUNT: u32 = 0xFFFF_FFFF;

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
    /// Null selects everything.
    pub(crate) unsafe fn read(selection: *const Self) -> Result<Selection, Code> {
        let mut result = Selection::ALL;
        if selection.is_null() {
            return Ok(result);
        }
        let given = unsafe { input(selection) }?;
        all_zero(&given.reserved)?;
        if given.end_seq == 0 {
            return Err(Error::InvalidArgument.into());
        }
        result.first_seq = given.first_seq;
        result.end_seq = given.end_seq;
        result.from = given.from_ms;
        result.to = given.to_ms;
        result.latest = (given.latest != 0).then_some(given.latest);
        result.newest_first = given.newest_first;
        if given.channel != FK_ANY_CHANNEL {
            let channel = u8::try_from(given.channel).or(Err(Error::InvalidArgument))?;
            result.channel = Some(Channel(channel));
        }
        Ok(result)
    }
}

/// A group, a blob, or a gap between entries.
#[repr(C)]
pub struct fk_entry_t {
    /// Its sequence number; for a gap, the first that is missing.
    pub seq: u64,
    /// One past its last sequence number.
    pub end_seq: u64,
    /// Unix milliseconds; #FK_NO_TIME for a gap.
    pub time_ms: i64,
    /// Samples of a group, bytes of a blob, or entries lost in a gap (or #FK_UNKNOWN_COUNT).
    pub length: u32,
    /// #FK_ENTRY_GROUP, #FK_ENTRY_BLOB or #FK_ENTRY_GAP. Skip a kind that you do not know.
    pub kind: u8,
    /// The tag of a blob.
    pub tag: u8,
    /// Why there is a gap: #FK_GAP_OVERWRITTEN, #FK_GAP_DAMAGED or #FK_GAP_INTERRUPTED.
    pub cause: u8,
    /// The clock guard did not trust the time.
    pub flagged: bool,
    /// Zero.
    pub reserved: [u32; 2],
}

impl fk_entry_t {
    /// `samples` is how many the item has if it is a group.
    pub(crate) fn new(item: &Item, samples: usize) -> Self {
        let entry = match item {
            Item::Entry(entry) => entry,
            Item::Gap(gap) => return Self::gap(gap.first_seq, gap.end_seq, gap.cause, gap.entries),
        };
        let (kind, tag, length) = match entry.content {
            Content::Blob { tag, length } => (FK_ENTRY_BLOB, tag, length),
            _ => (FK_ENTRY_GROUP, 0, samples as u32),
        };
        let stamp = Stamp {
            time: entry.time,
            flagged: entry.flagged,
        };
        Self::entry(entry.seq, stamp, kind, tag, length)
    }

    pub(crate) fn entry(seq: u64, stamp: Stamp, kind: u8, tag: u8, length: u32) -> Self {
        Self {
            seq,
            end_seq: seq.wrapping_add(1),
            time_ms: stamp.time,
            length,
            kind,
            tag,
            cause: 0,
            flagged: stamp.flagged,
            reserved: [0; 2],
        }
    }

    pub(crate) fn gap(seq: u64, end_seq: u64, cause: GapCause, entries: Option<u32>) -> Self {
        let length = entries.unwrap_or(FK_UNKNOWN_COUNT);
        Self {
            end_seq,
            cause: match cause {
                GapCause::Overwritten => FK_GAP_OVERWRITTEN,
                GapCause::Interrupted => FK_GAP_INTERRUPTED,
                _ => FK_GAP_DAMAGED,
            },
            ..Self::entry(seq, FK_NO_TIME.into(), FK_ENTRY_GAP, 0, length)
        }
    }
}

/// The memory of a reader.
#[repr(C)]
pub struct fk_reader_t {
    opaque: [u64; 104],
    opaque_words: [usize; 8],
}

pub(crate) struct BoundReader {
    log: *mut fk_log_t,
    reader: Reader<'static>,
}

impl Handle for fk_reader_t {
    type Inner = BoundReader;
    const KIND: u8 = b'R';
}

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
            let selection = fk_selection_t::read(selection)?;
            let channels = Storage::new(channels, channel_count)?.fill(ChannelState::NEW);
            init(
                reader,
                BoundReader {
                    log,
                    reader: Reader::new(channels, selection),
                },
            )
        })
    }
}

/// Moves to the next entry or gap.
///
/// @retval FK_ERR_END Nothing more for now. A reader that goes oldest first sees later appends.
/// @retval FK_ERR_TOO_MANY_CHANNELS The reader has fewer channel states than the writer used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fk_reader_next(reader: *mut fk_reader_t, entry: *mut fk_entry_t) -> c_int {
    unsafe {
        call(reader, |BoundReader { log, reader }| {
            let entry = Output::required(entry)?;
            let item = with(*log, |log| Ok(reader.next(log)?))?.ok_or(Code::new(FK_ERR_END))?;
            entry.set(fk_entry_t::new(&item, reader.samples().count()))
        })
    }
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
    unsafe {
        call(reader, |BoundReader { reader, .. }| {
            copy_samples(|| reader.samples(), samples, capacity, count)
        })
    }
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
    unsafe {
        call(reader, |BoundReader { log, reader }| {
            let length = Output::optional(length)?;
            let data = bytes_mut(data, capacity)?;
            length.set(with(*log, |log| Ok(reader.read_blob(log, offset, data)?))?)
        })
    }
}
