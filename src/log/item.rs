//! What a reader is asked for, and what it gives.

use super::Channel;
use super::anchor::Mark;

/// Which entries a [`Reader`](super::Reader) gives. All conditions must hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Selection {
    /// The lowest sequence number. 0 means the oldest entry that there is.
    pub first_seq: u64,
    /// One past the highest sequence number.
    pub end_seq: u64,
    /// The earliest time.
    pub from: i64,
    /// One past the latest time. `i64::MAX` means no limit.
    pub to: i64,
    /// Only groups that have this channel, and only that sample of them.
    pub channel: Option<Channel>,
    /// Only the newest so many of the entries that match when reading starts.
    ///
    /// Oldest first, they are counted before they are read. If a commit among them was cut short
    /// and reads well only at times, the result can be longer or shorter by that commit.
    pub latest: Option<u32>,
    /// Falling sequence numbers instead of rising ones. This and `latest` need the `newest-first`
    /// feature; without it, reading fails with [`InvalidArgument`](crate::Error::InvalidArgument).
    pub newest_first: bool,
}

impl Selection {
    /// Everything, oldest first.
    pub const ALL: Self = Self {
        first_seq: 0,
        end_seq: u64::MAX,
        from: i64::MIN,
        to: i64::MAX,
        channel: None,
        latest: None,
        newest_first: false,
    };
}

impl Default for Selection {
    fn default() -> Self {
        Self::ALL
    }
}

/// One step of a reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    /// An entry whose checksum holds.
    Entry(Entry),
    /// Sequence numbers that have no entry.
    Gap(Gap),
}

/// A group or a blob. The reader that gave it has its samples or its bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    /// Its sequence number.
    pub seq: u64,
    /// Counts entries, and wraps. Unlike the sequence number it skips nothing, so the difference of
    /// two ordinals is the number of entries between them.
    pub ordinal: u32,
    /// Unix milliseconds.
    pub time: i64,
    /// The clock guard did not trust the time.
    pub flagged: bool,
    /// What it holds.
    pub content: Content,
}

/// What an entry holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// Samples.
    Group,
    /// Opaque bytes.
    Blob {
        /// The writer's type tag.
        tag: u8,
        /// The number of bytes.
        length: u32,
    },
}

/// Sequence numbers that have no entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gap {
    /// The first of them.
    pub first_seq: u64,
    /// One past the last.
    pub end_seq: u64,
    /// The ordinal of the first entry after the gap.
    pub end_ordinal: u32,
    /// How many entries were lost, if the reader saw both edges. Where damage hit the newest block
    /// before a mount, it is an estimate.
    pub entries: Option<u32>,
    /// Why.
    pub cause: GapCause,
}

/// Why sequence numbers have no entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GapCause {
    /// Their block was reclaimed.
    Overwritten,
    /// Their bytes fail the checksum, or need more channel states than the log has.
    Damaged,
    /// They were skipped after a write that did not complete. Damage to the very last commit before
    /// a mount looks the same.
    Interrupted,
}

impl Item {
    /// The place after this item.
    pub(super) fn end(&self) -> Mark {
        let (seq, ordinal) = match self {
            Self::Entry(entry) => (entry.seq + 1, entry.ordinal.wrapping_add(1)),
            Self::Gap(gap) => (gap.end_seq, gap.end_ordinal),
        };
        Mark { seq, ordinal }
    }
}
